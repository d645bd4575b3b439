import type { Check } from '../../../core/checks.js';
import { AppError } from '../../../core/errors.js';

/** What the named check of `doctor` said. Its failure is the step's. */
export function requireCheck(checks: Check[] | undefined, name: string): Check {
  const check = checks?.find((one) => one.name === name);
  if (!check) throw new Error(`There is no check called ${name}.`);
  if (check.status === 'failed') throw new AppError('API_ERROR', check.message);
  return check;
}
