import { AppError, systemCode, toAppError, type ErrorCode } from '../../core/errors.js';
import { openReadOnly, type Database } from '../../store/database.js';
import { runQuery, type Query } from './query.js';
import type { Selection } from './sql/selection.js';

export interface Task {
  path: string;
  module: string;
  name: string;
  input: { selection: Selection };
}

/** An error loses its class on the way between threads, so ours travel as data. */
export type TaskResult = { value: unknown } | { code: ErrorCode; message: string };

let db: Database | undefined;

export default async function answer({ path, module, name, input }: Task): Promise<TaskResult> {
  const { QUERIES } = (await import(module)) as { QUERIES: Partial<Record<string, Query<Task['input'], unknown>>> };
  const query = QUERIES[name];
  if (!query) throw new Error(`${module} has no query called ${name}.`);
  try {
    return { value: await runQuery((db ??= openReadOnly(path)), query, input) };
  } catch (error) {
    if (!(error instanceof AppError) && !systemCode(error)?.startsWith('SQLITE_')) throw error;
    const { code, message } = toAppError(error);
    return { code, message };
  }
}
