import { AppError, systemCode, toAppError, type ErrorCode } from '../../core/errors.js';
import { openReadOnly, type Database } from '../../store/database.js';
import { runQuery, type QueryName, type QueryOf } from './queries.js';

export interface Task {
  path: string;
  name: QueryName;
  query: QueryOf<QueryName>;
}

/** An error loses its class on the way between threads, so ours travel as data. */
export type TaskResult = { value: unknown } | { code: ErrorCode; message: string };

let db: Database | undefined;

export default async function work({ path, name, query }: Task): Promise<TaskResult> {
  try {
    return { value: await runQuery((db ??= openReadOnly(path)), name, query) };
  } catch (error) {
    if (!(error instanceof AppError) && !systemCode(error)?.startsWith('SQLITE_')) throw error;
    const { code, message } = toAppError(error);
    return { code, message };
  }
}
