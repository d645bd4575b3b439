import { move, transferableSymbol, valueSymbol } from 'piscina';
import { AppError, systemCode, toAppError, type ErrorCode } from '../../core/errors.js';
import { openReadOnly, type Database } from '../../store/database.js';
import { SettingsConflict, type Stamps } from '../../store/stamps.js';
import { buffersOf } from './encoded.js';
import { runQuery, type Query } from './query.js';
import type { Selection } from './sql/selection.js';

export interface Task {
  path: string;
  module: string;
  name: string;
  input: { selection: Selection };
  links: Stamps;
}

/** An error loses its class on the way between threads, so ours travel as data. */
export type TaskResult = { value: unknown } | { code: ErrorCode; message: string } | { isConflict: true };

let db: Database | undefined;

async function answer({ path, module, name, input, links }: Task): Promise<TaskResult> {
  const { QUERIES } = (await import(module)) as { QUERIES: Partial<Record<string, Query<Task['input'], unknown>>> };
  const query = QUERIES[name];
  if (!query) throw new Error(`${module} has no query called ${name}.`);
  try {
    return { value: await runQuery((db ??= openReadOnly(path)), query, input, links) };
  } catch (error) {
    if (error instanceof SettingsConflict) return { isConflict: true };
    if (!(error instanceof AppError) && !systemCode(error)?.startsWith('SQLITE_')) throw error;
    const { code, message } = toAppError(error);
    return { code, message };
  }
}

/** Shared memory would spare the copy too, but V8 does not count it, and so lets gigabytes of sent reports pile up. */
export default async function handOver(task: Task): Promise<unknown> {
  const result = await answer(task);
  return move({ [valueSymbol]: result, [transferableSymbol]: 'value' in result ? buffersOf(result.value) : [] });
}
