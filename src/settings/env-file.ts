import { parseEnv } from 'node:util';
import { AppError } from '../core/errors.js';

export function parseEnvFile(bytes: Buffer, _name: string): Record<string, string | undefined> {
  if (bytes.includes(0)) throw new AppError('INVALID_PARAMS', 'Save the settings file as UTF-8.');
  return parseEnv(new TextDecoder().decode(bytes));
}
