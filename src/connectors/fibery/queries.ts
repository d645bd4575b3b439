import { z } from 'zod';
import { chunk } from '../../core/collections.js';
import type { Call } from '../client.js';
import type { FiberyClient } from './client.js';
import { CommandError, errorIn, sendCommands, suspects, type Command } from './commands.js';
import { displayName } from './names.js';
import type { FiberyDatabase } from './schema.js';

const ROWS_PER_QUERY = 1000;
// Fibery documents no limit on an array of commands. These keep one answer to a few megabytes.
const COMMANDS_PER_REQUEST = 50;
const VALUES_PER_REQUEST = 30_000;

export type Row = Record<string, unknown>;

/** What to read of one database. */
export interface Reading<T> {
  database: FiberyDatabase;
  select: readonly unknown[];
  /** Throws a zod error on a row that does not fit. */
  parse(row: Row): T;
  /** Only the entities whose field has one of these values. Without it, all of them. */
  where?: { field: string; values: readonly string[] };
}

interface Query<T> {
  reading: Reading<T>;
  /** Some of `where.values`. */
  values?: string[];
  /** The last id of the page before. */
  after?: string;
}

const rowsSchema = z.array(z.record(z.string(), z.unknown()));

function toCommand({ reading: { database, select, where }, values, after }: Query<unknown>): Command {
  const { id } = database.roles;
  const conditions = [where && ['q/in', [where.field], '$values'], after && ['>', [id], '$after']].filter(Boolean);
  return {
    command: 'fibery.entity/query',
    args: {
      query: {
        'q/from': database.name,
        'q/select': [...new Set([id, ...select])],
        'q/where': conditions.length > 1 ? ['q/and', ...conditions] : conditions[0],
        'q/order-by': [[[id], 'q/asc']],
        'q/limit': ROWS_PER_QUERY,
      },
      params: { $values: values, $after: after },
    },
  };
}

/** As many queries from the front of the queue as one request should carry. */
function takeBatch<T>(queue: Query<T>[]): Query<T>[] {
  let size = 0;
  const over = queue.findIndex(({ reading, values }, index) => {
    size += (values?.length ?? ROWS_PER_QUERY) * reading.select.length;
    return index === COMMANDS_PER_REQUEST || (index > 0 && size > VALUES_PER_REQUEST);
  });
  return queue.splice(0, over < 0 ? queue.length : over);
}

/**
 * Reads several databases in as few requests as will do, page after page. Each reading gives all its rows or the
 * reason why Fibery refused it. A failure of the connection is thrown.
 */
export async function readDatabases<T>(
  client: FiberyClient,
  readings: readonly Reading<T>[],
  call: Call,
): Promise<{ database: FiberyDatabase; rows: T[] | CommandError }[]> {
  const found = new Map(readings.map((reading) => [reading, [] as T[]]));
  const errors = new Map<Reading<T>, CommandError>();
  // One short of a page, so that a query by unique values is never taken for one with more to come.
  const queue = readings.flatMap((reading): Query<T>[] =>
    reading.where
      ? chunk([...new Set(reading.where.values)], ROWS_PER_QUERY - 1).map((values) => ({ reading, values }))
      : [{ reading }],
  );

  function keep(query: Query<T>, result: unknown, action: string): void {
    const { reading } = query;
    try {
      const rows = rowsSchema.parse(result);
      found.get(reading)?.push(...rows.map((row) => reading.parse(row)));
      if (rows.length < ROWS_PER_QUERY) return;
      const after = z.string().parse(rows.at(-1)?.[reading.database.roles.id]);
      if (after === query.after) errors.set(reading, new CommandError(action, 'it gave the same page twice', ''));
      else queue.push({ ...query, after });
    } catch (error) {
      if (!(error instanceof z.ZodError)) throw error;
      errors.set(reading, new CommandError(action, 'its answer was malformed', ''));
    }
  }

  async function send(batch: Query<T>[]): Promise<void> {
    const envelopes = await sendCommands(client, batch.map(toCommand), call);
    const failed = batch.flatMap((query, index) => {
      const action = `read ${displayName(query.reading.database)}`;
      const error = errorIn(envelopes[index], action);
      if (!error) keep(query, envelopes[index]?.result, action);
      return error ? { query, error } : [];
    });
    const [only, another] = failed;
    if (only && !another) errors.set(only.query.reading, only.error);
    for (const half of suspects(failed)) await send(half.map(({ query }) => query));
  }

  while (queue.length > 0) await send(takeBatch(queue));
  return [...found].map(([reading, rows]) => ({ database: reading.database, rows: errors.get(reading) ?? rows }));
}
