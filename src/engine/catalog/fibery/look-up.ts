import { CommandError } from '../../../connectors/fibery/commands.js';
import { identityIn, inSpace, isCalled } from '../../../connectors/fibery/names.js';
import type { Reading } from '../../../connectors/fibery/queries.js';
import type { FiberyDatabase } from '../../../connectors/fibery/schema.js';
import { publicIdValue, entityReading } from '../../../connectors/fibery/entity-readings.js';
import { groupBy } from '../../../core/collections.js';
import type { EntityIdentity } from '../../../core/entities.js';
import type { Finding } from '../../../core/planning.js';
import { toDetails } from './details.js';
import type { Layout } from './layout.js';

/** Reads databases, in requests shared between them. */
export type Read = <T>(readings: Reading<T>[]) => Promise<{ database: FiberyDatabase; rows: T[] | CommandError }[]>;

/** An id, and the databases that it may be in. */
interface Question {
  id: string;
  scope: FiberyDatabase[];
}

/** The databases whose names fit a reference. A lone name is a space, and failing that a database. */
function scopeOf({ database: first, type: second }: EntityIdentity, layout: Layout): FiberyDatabase[] {
  const called = (among: FiberyDatabase[], name: string): FiberyDatabase[] =>
    among.filter((database) => isCalled(database, name));
  if (first === null) return second === null ? layout.bareIdDatabases : called(layout.databases, second);
  const space = inSpace(layout.databases, first);
  if (second !== null) return called(space, second);
  return space.length > 0 ? space : called(layout.databases, first);
}

/** Asks each database for the ids that may be in it. The answer is then there for any database and id. */
async function ask<T extends { publicId: string }>(
  read: Read,
  questions: Question[],
  readingOf: (database: FiberyDatabase) => Reading<T>,
): Promise<(database: FiberyDatabase, id: string) => T | CommandError | undefined> {
  const pairs = questions.flatMap(({ id, scope }) => scope.map((database) => ({ id, database })));
  const results = await read(
    [...groupBy(pairs, ({ database }) => database)].map(([database, asked]) => ({
      ...readingOf(database),
      where: { field: database.roles.publicId, values: asked.map(({ id }) => id) },
    })),
  );
  const answers = new Map(
    results.map(({ database, rows }) => [
      database,
      rows instanceof CommandError ? rows : new Map(rows.map((row) => [row.publicId, row])),
    ]),
  );
  return (database, id) => {
    const answer = answers.get(database);
    return answer instanceof CommandError ? answer : answer?.get(id);
  };
}

function idReading(database: FiberyDatabase): Reading<{ publicId: string }> {
  const field = database.roles.publicId;
  return { database, select: [field], parse: (row) => ({ publicId: publicIdValue.parse(row[field]) }) };
}

/**
 * A database fits a reference if its name does and it holds the id. Where several names fit, each is first asked for
 * ids alone, since in a large workspace most of them hold every low id.
 */
export async function lookUp(
  entities: EntityIdentity[],
  { layout, read, ...place }: { layout: Layout; read: Read; origin: string; timeZone: string },
): Promise<Finding[]> {
  const scopes = new Map<string, FiberyDatabase[]>();
  const questions = entities.map((entity) => {
    const names = JSON.stringify([entity.database, entity.type]);
    const scope = scopes.get(names) ?? scopeOf(entity, layout);
    scopes.set(names, scope);
    return { id: entity.id, scope };
  });

  const open = questions.filter(({ scope }) => scope.length > 1);
  const probed = await ask(read, open, idReading);
  const narrowed = questions.map(({ id, scope }): Question & { error?: CommandError | undefined } => {
    if (scope.length < 2) return { id, scope };
    const answers = scope.map((database) => probed(database, id));
    const holders = scope.filter((_, index) => answers[index] && !(answers[index] instanceof CommandError));
    return { id, scope: holders, error: answers.find((answer) => answer instanceof CommandError) };
  });

  const settled = narrowed.filter(({ scope, error }) => scope.length === 1 && !error);
  const workOf = await ask(read, settled, (database) => entityReading(database, layout.fieldsOf(database)));
  return narrowed.map(({ id, scope, error }): Finding => {
    if (scope.length > 1) return { outcome: 'ambiguous', options: scope.map((holder) => identityIn(holder, id)) };
    const [database] = scope;
    // The database that could not be read may hold the id too.
    const work = error ?? (database && workOf(database, id));
    if (work instanceof CommandError) return { outcome: 'failed', reason: work.message };
    return database && work ? { outcome: 'found', details: toDetails(database, work, place) } : { outcome: 'missing' };
  });
}
