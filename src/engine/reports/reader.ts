import { existsSync } from 'node:fs';
import type { Piscina } from 'piscina';
import { MINUTE } from '../../core/clock.js';
import { AppError, systemCode } from '../../core/errors.js';
import type { Database } from '../../store/database.js';
import { overviewOfDays } from '../../store/days.js';
import { requireStamps, SettingsConflict } from '../../store/stamps.js';
import type { Linker } from '../catalog/linker.js';
import { runQuery, type Query } from './query.js';
import { outOfMemory } from './row-limit.js';
import type { Selection } from './sql/selection.js';
import type { Task, TaskResult } from './worker.js';

/** Below this many entries a query is over in a few milliseconds, and the trip to a thread would cost more. */
const INLINE_ENTRIES = 20_000;
const WORKER = new URL('./worker.js', import.meta.url);

/**
 * SQLite blocks the thread it runs on, so long reads go to others and the server keeps answering. A read sees links
 * that were built under this process's settings, or fails.
 */
export interface Reader {
  run<Input extends { selection: Selection }, Output>(
    query: Query<Input, Output>,
    input: Input,
  ): Promise<Awaited<Output>>;
  /** For a short read on this thread, with the same guarantee of whose links it sees. */
  read<T>(work: () => T): T;
  close(): Promise<void>;
}

export function createReader(db: Database, linker: Pick<Linker, 'catchUp'>): Reader {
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

  async function runOnce<Input extends { selection: Selection }, Output>(
    query: Query<Input, Output>,
    input: Input,
  ): Promise<Awaited<Output>> {
    if (!canUseThreads || overviewOfDays(db, input.selection.range).entries < INLINE_ENTRIES)
      return runQuery(db, query, input, linker.catchUp());
    const threads = await (pool ??= startPool());
    const result = await threads
      .run({
        path: db.path,
        module: query.module,
        name: query.name,
        input,
        links: linker.catchUp(),
      })
      .catch((error: unknown) => {
        throw systemCode(error) === 'ERR_WORKER_OUT_OF_MEMORY' ? outOfMemory() : error;
      });
    if ('value' in result) return result.value as Awaited<Output>;
    throw 'isConflict' in result ? new SettingsConflict() : new AppError(result.code, result.message);
  }

  return {
    run: (query, input) =>
      runOnce(query, input).catch((error: unknown) => {
        if (error instanceof SettingsConflict) return runOnce(query, input);
        throw error;
      }),
    read(work) {
      const links = linker.catchUp();
      return db.read(() => {
        requireStamps(db, links);
        return work();
      });
    },
    close: async () => (await pool)?.destroy(),
  };
}
