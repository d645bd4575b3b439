import { z } from 'zod';
import { CommandError } from '../../../connectors/fibery/commands.js';
import { entityReading, publicIdValue, type ReadEntity } from '../../../connectors/fibery/entity-readings.js';
import { displayName, identityIn } from '../../../connectors/fibery/names.js';
import type { Reading, Row } from '../../../connectors/fibery/queries.js';
import type { FiberyDatabase } from '../../../connectors/fibery/schema.js';
import { groupBy } from '../../../core/collections.js';
import { dayInZone } from '../../../core/days.js';
import type { EntityIdentity } from '../../../core/entities.js';
import type { EntityDetails, Finding, Meaning } from '../../../core/planning.js';
import type { SameIds } from '../planner.js';
import { toDetails } from './details.js';
import { asDeleted } from './holders.js';
import type { Layout } from './layout.js';
import type { Scope } from './scope.js';

/** Reads databases, in requests shared between them. */
export type Read = <T>(readings: Reading<T>[]) => Promise<{ database: FiberyDatabase; rows: T[] | CommandError }[]>;

/** An id, and the databases that it may be in. */
interface Question {
  id: string;
  scope: FiberyDatabase[];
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
  const scopes = entities.map((entity) => layout.scopeOf(entity));
  const questions = entities.map(({ id }, index) => ({ id, scope: scopes[index]?.databases ?? [] }));

  const open = questions.filter(({ scope }) => scope.length > 1);
  const probed = await ask(read, open, idReading);
  const narrowed = questions.map(({ id, scope }): Question & { error?: CommandError | undefined } => {
    if (scope.length < 2) return { id, scope };
    const answers = scope.map((database) => probed(database, id));
    const holders = scope.filter((_, index) => answers[index] && !(answers[index] instanceof CommandError));
    return { id, scope: holders, error: answers.find((answer) => answer instanceof CommandError) };
  });

  const settled = narrowed.filter(({ scope, error }) => scope.length === 1 && !error);
  const formers = entities.flatMap(({ id }, index) =>
    (scopes[index]?.holders ?? []).flatMap(({ database }) => (database ? { id, scope: [database] } : [])),
  );
  const entityIn = await ask(read, [...settled, ...formers], (database) =>
    entityReading(database, layout.fieldsOf(database)),
  );

  function detailsOf(database: FiberyDatabase, entity: ReadEntity): EntityDetails {
    const details = toDetails(database, entity, place);
    return layout.scopeOf(details.entity).holders ? { ...details, hasSharedKey: true } : details;
  }

  /** A holder that lacks the id is passed over, since no entry can have meant it. */
  function findInTurn(id: string, holders: NonNullable<Scope['holders']>): Finding {
    const turns: { meaning: Meaning; from: number; notBefore: number }[] = [];
    for (const { database, ...holder } of holders) {
      const entity = database && entityIn(database, id);
      if (entity instanceof CommandError) return { outcome: 'failed', reason: entity.message };
      if (!database)
        turns.push({
          meaning: { entity: identityIn({ name: asDeleted(holder.name) }, id) },
          from: holder.seenAt,
          notBefore: holder.notYetAt,
        });
      // An entry cannot mean what did not exist yet, or did not have the name yet.
      else if (entity) {
        const createdAt = Date.parse(entity.created ?? '') || 0;
        const began = Math.max(holder.renamedAt ?? 0, createdAt);
        // Nor can it mean a database that was known to be gone.
        const from = turns.slice(-1).some(({ meaning }) => !('remoteId' in meaning))
          ? Math.min(began, holder.seenAt)
          : began;
        turns.push({ meaning: detailsOf(database, entity), from, notBefore: Math.max(holder.notYetAt, createdAt) });
      }
    }
    const formers = turns.flatMap(({ meaning }, index) =>
      turns.slice(index + 1, index + 2).map(({ from, notBefore }) => ({
        meaning,
        until: dayInZone(from, place.timeZone),
        changedAfter: Math.min(notBefore, from),
        changedBy: from,
      })),
    );
    const last = turns.at(-1)?.meaning;
    return last && 'remoteId' in last ? { outcome: 'found', details: last, formers } : { outcome: 'missing', formers };
  }

  return narrowed.map(({ id, scope, error }, index): Finding => {
    if (scope.length > 1) return { outcome: 'ambiguous', options: scope.map((holder) => identityIn(holder, id)) };
    const { typeIsProject, holders } = scopes[index] ?? {};
    const asProject = typeIsProject && { typeIsProject };
    if (holders) return { ...findInTurn(id, holders), ...asProject };
    const [database] = scope;
    // The database that could not be read may hold the id too.
    const entity = error ?? (database && entityIn(database, id));
    if (entity instanceof CommandError) return { outcome: 'failed', reason: entity.message };
    return database && entity
      ? { outcome: 'found', details: detailsOf(database, entity), ...asProject }
      : { outcome: 'missing' };
  });
}

/** A database that the token may not read holds nothing that could be looked up or written to either. */
export async function entitiesWithIds(ids: string[], layout: Layout, read: Read): Promise<SameIds> {
  const results = await read(
    layout.databases.flatMap((database) => {
      const { publicId, title } = database.roles;
      const parse = (row: Row): { id: string; title: string } => ({
        id: publicIdValue.parse(row[publicId]),
        title: z
          .string()
          .catch('')
          .parse(row[title ?? '']),
      });
      return database.kind === 'own' && title
        ? { database, select: [publicId, title], where: { field: publicId, values: ids }, parse }
        : [];
    }),
  );
  const unread = results.flatMap(({ database, rows }) =>
    rows instanceof CommandError && !rows.isForbidden ? { name: displayName(database), reason: rows.message } : [],
  );
  const found = results.flatMap(({ database, rows }) =>
    rows instanceof CommandError ? [] : rows.map(({ id, title }) => ({ entity: identityIn(database, id), title })),
  );
  return { found, unread };
}
