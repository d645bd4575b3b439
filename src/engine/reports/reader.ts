import { existsSync } from 'node:fs';
import type { Piscina } from 'piscina';
import { MINUTE } from '../../core/clock.js';
import { AppError } from '../../core/errors.js';
import type { Database } from '../../store/database.js';
import { overviewOfDays } from '../../store/days.js';
import { runQuery, type Query } from './query.js';
import type { Selection } from './sql/selection.js';
import type { Task, TaskResult } from './worker.js';

/** Below this many entries a query is over in a few milliseconds, and the trip to a thread would cost more. */
const INLINE_ENTRIES = 20_000;
const WORKER = new URL('./worker.js', import.meta.url);

/** SQLite blocks the thread it runs on, so long reads go to others and the server keeps answering. */
export interface Reader {
  run<Input extends { selection: Selection }, Output>(
    query: Query<Input, Output>,
    input: Input,
  ): Promise<Awaited<Output>>;
  close(): Promise<void>;
}

export function createReader(db: Database): Reader {
  // Another thread can see neither an in-memory database nor, when run from TypeScript source, a compiled worker.
  const canUseThreads = !db.isTemporary && existsSync(WORKER);
  let pool: Promise<Piscina<Task, TaskResult>> | undefined;

  async function startPool(): Promise<Piscina<Task, TaskResult>> {
    const { Piscina } = await import('piscina');
    return new Piscina({
      filename: WORKER.href,
      minThreads: 0,
      maxThreads: 2,
      idleTimeout: 5 * MINUTE,
      atomics: 'disabled',
    });
  }

  return {
    async run<Input extends { selection: Selection }, Output>(
      query: Query<Input, Output>,
      input: Input,
    ): Promise<Awaited<Output>> {
      if (!canUseThreads || overviewOfDays(db, input.selection.range).entries < INLINE_ENTRIES) {
        return runQuery(db, query, input);
      }
      const result = await (
        await (pool ??= startPool())
      ).run({ path: db.path, module: query.module, name: query.name, input });
      if ('value' in result) return result.value as Awaited<Output>;
      throw new AppError(result.code, result.message);
    },
    close: async () => (await pool)?.destroy(),
  };
}
