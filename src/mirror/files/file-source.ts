import { AppError } from '../../core/errors.js';
import type { Source } from '../source.js';

export interface FileOptions {
  files: string[];
  dateFormat?: string | undefined;
}

export function createFileSource({ files }: FileOptions): Promise<Source> {
  return Promise.reject(new AppError('INVALID_PARAMS', `Export files cannot be read yet: ${files.join(', ')}.`));
}
