import { databasesCalled } from '../../../connectors/fibery/names.js';
import type { FiberyDatabase } from '../../../connectors/fibery/schema.js';
import { groupBy } from '../../../core/collections.js';
import type { SeenName } from './sql.js';

// A name can pass from one database to another, any number of times. An entry means the one that had it on its day.

/** A database under a name that it had. */
export interface Holder {
  uuid: string;
  name: string;
  /** When it was first seen with that name, if it had another before. */
  renamedAt: number | undefined;
  seenAt: number;
  /** When it was last seen without that name. */
  notYetAt: number;
}

/** The names as they stood before each rename or deletion, oldest first, and last as they stand now. */
export function pastSchemas(seen: readonly SeenName[]): Holder[][] {
  const byUuid = groupBy(seen, ({ uuid }) => uuid);
  const losses = [...new Set(seen.flatMap(({ until }) => until ?? []))].sort((a, b) => a - b);
  if (losses.length === 0) return [];
  const holders = seen.map((one) => ({
    ...one,
    renamedAt: byUuid.get(one.uuid)?.[0] === one ? undefined : one.seenAt,
  }));
  return [...losses, Infinity].map((loss) =>
    holders.filter(({ since, until }) => since < loss && (until ?? Infinity) >= loss),
  );
}

/** The databases that some words have meant in turn, oldest first. None unless there were several. */
export function holdersOf(schemas: readonly Holder[][], meaningIn: (schema: Holder[]) => Holder[]): Holder[] {
  const meanings = schemas.map(meaningIn).filter(({ length }) => length > 0);
  // Words that have come to fit several databases are ambiguous, whatever they once meant.
  if (meanings.at(-1)?.length !== 1) return [];
  const holders = meanings
    .filter(({ length }) => length === 1)
    .flat()
    .filter(({ uuid }, index, all) => uuid !== all[index - 1]?.uuid);
  return holders.length > 1 ? holders : [];
}

/** What a name in a setting means. One that several databases have had, and none has now, stays with the last of them. */
export function databasesMeant(databases: FiberyDatabase[], past: readonly Holder[][], name: string): FiberyDatabase[] {
  const last = holdersOf(past, (schema) => databasesCalled(schema, name)).at(-1);
  return last ? databases.filter(({ id }) => id === last.uuid) : databasesCalled(databases, name);
}

/** The name under which a deleted database keeps its time, once another has taken its own. */
export const asDeleted = (name: string): string => `${name} (deleted)`;
