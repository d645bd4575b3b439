import { z } from 'zod';
import { groupBy } from '../../core/collections.js';
import type { Range } from '../../core/days.js';
import { toDuration, toHours } from '../../core/durations.js';
import type { Database } from '../../store/database.js';
import { entitiesById, type EntityRow } from '../../store/entities.js';
import type { Grounds } from '../catalog/suggestions/suggester.js';
import { describeEntities } from './entities.js';
import { entrySchema, toListedEntry, type ListedEntry } from './entry-list.js';
import { totalsSchema, toTotals, type Total } from './measures.js';
import { questioner, rankerOf } from './questions.js';
import { durationShape, entitySchema } from './shapes.js';
import { entriesLongerThan, overEstimate, overlaps, timeAfterFinishing } from './sql/attention.js';
import { entriesById } from './sql/entry-lists.js';
import { stillToReview, type Selection } from './sql/selection.js';
import { totalOf, totalsBy } from './sql/totals.js';
import { unreviewed, type UnreviewedEntry } from './sql/unreviewed.js';
import { aliasSchema, findWrongReferences } from './wrong-references.js';

const LONG_ENTRY_SECONDS = 12 * 3600;
/** Entries typed by hand to the minute overlap timed ones by some seconds, which is no fault. */
const MIN_OVERLAP_SECONDS = 60;

const timeOnEntity = z.object({ entity: entitySchema, ...totalsSchema.shape });
const lists = {
  not_found: z.array(timeOnEntity),
  ambiguous: z.array(timeOnEntity.extend({ options: z.array(z.string()) })),
  mismatched: z.array(
    timeOnEntity.extend({
      label: z.string(),
      likely: z.object({ key: z.string(), title: z.string() }),
      reason: z.enum(['title', 'rename']),
    }),
  ),
  unknown_databases: z.array(aliasSchema),
  finished: z.array(timeOnEntity),
  over_estimate: z.array(timeOnEntity.extend({ over_hours: z.number() })),
  overlapping: z.array(z.object({ earlier: entrySchema, later: entrySchema, ...durationShape })),
  long_entries: z.array(entrySchema),
  unmatched: z.array(
    z.object({
      description: z.string(),
      ...totalsSchema.shape,
      candidates: z.array(z.object({ key: z.string(), title: z.string() })),
    }),
  ),
};

export const attentionSchema = z.object({
  ...lists,
  counts: z.record(z.keyof(z.object(lists)), z.number()).describe('How long each list is before limit cuts it'),
});
export type Attention = z.output<typeof attentionSchema>;

export interface AttentionQuery {
  selection: Selection;
  limit: number;
  /** Undefined when nothing in the selection has an estimate. */
  history: Range | undefined;
  /** The entities whose names fit no database. */
  unknownIds: number[];
  /** Left out when no candidates are wanted. */
  grounds?: Grounds | undefined;
}

/** A description's candidates are those that the review gives the person who has most of its time. */
function candidateFinder(
  db: Database,
  selection: Selection,
  grounds: Grounds,
): (description: string) => { key: string; title: string }[] {
  const groups = groupBy(unreviewed(db, selection), ({ description }) => description);
  const [ask, rank] = [questioner(db), rankerOf(db, grounds, selection.range)];
  return (description) =>
    (groups.get(description) ?? [])
      .slice(0, 1)
      .flatMap(({ userId, entries }) => rank(ask(userId, description, JSON.parse(entries) as UnreviewedEntry[])))
      .map(({ work: { key, title } }) => ({ key, title }));
}

export function findAttention(
  db: Database,
  { selection, limit, history, unknownIds, grounds }: AttentionQuery,
): { report: Attention; entries: number } {
  const open = stillToReview(selection);
  const linked = selection.matched === false ? [] : totalsBy(db, { ...selection, matched: true }, 'entity');
  const worked = linked.map((group) => ({ ...group, id: Number(group.entity) }));
  const rows = new Map<number, EntityRow>(
    entitiesById(
      db,
      worked.map(({ id }) => id),
    ).map((row) => [row.id, row]),
  );
  const unresolved = worked.filter(({ id }) => rows.get(id)?.found === 0);
  const { mismatched, aliases } = findWrongReferences(db, selection, unknownIds);
  const found = {
    not_found: unresolved.filter(({ id }) => !rows.get(id)?.ambiguous),
    ambiguous: unresolved.filter(({ id }) => rows.get(id)?.ambiguous),
    mismatched: mismatched.map((item) => ({ ...item, id: item.entityId })),
    unknown_databases: aliases,
    finished: timeAfterFinishing(db, selection),
    over_estimate: history ? overEstimate(db, selection, history) : [],
    overlapping: overlaps(db, selection, MIN_OVERLAP_SECONDS),
    long_entries: entriesLongerThan(db, selection, LONG_ENTRY_SECONDS),
    unmatched: open ? totalsBy(db, open, 'description') : [],
  };
  const top = <T>(list: T[]): T[] => list.slice(0, limit);

  const shownIds = [found.not_found, found.ambiguous, found.mismatched, found.finished, found.over_estimate].flatMap(
    (list) => list.slice(0, limit).map(({ id }) => id),
  );
  const entityOf = describeEntities(db, shownIds, selection);
  const timeOn = (item: Total & { id: number }): z.output<typeof timeOnEntity> => ({
    entity: entityOf(item.id),
    ...toTotals(item),
  });
  const entryIds = [
    ...top(found.long_entries),
    ...top(found.overlapping).flatMap(({ id, earlierId }) => [id, earlierId]),
  ];
  const entries = entriesById(db, entryIds);
  const entryOf = (id: number): ListedEntry => {
    const row = entries.get(id);
    if (!row) throw new Error(`Entry ${id} vanished within a transaction.`);
    return toListedEntry(row);
  };
  const suggest = grounds && found.unmatched.length > 0 ? candidateFinder(db, selection, grounds) : () => [];

  const report: Attention = {
    not_found: top(found.not_found).map(timeOn),
    ambiguous: top(found.ambiguous).map((item) => ({
      ...timeOn(item),
      options: JSON.parse(rows.get(item.id)?.ambiguous ?? '[]') as string[],
    })),
    mismatched: top(found.mismatched).map((item) => ({
      ...timeOn(item),
      label: item.label,
      likely: { key: item.otherKey, title: item.otherTitle },
      reason: item.reason,
    })),
    unknown_databases: top(found.unknown_databases),
    finished: top(found.finished).map(timeOn),
    over_estimate: top(found.over_estimate).map((item) => ({
      ...timeOn(item),
      over_hours: toHours(item.seconds - item.estimate),
    })),
    overlapping: top(found.overlapping).map(({ id, earlierId, seconds }) => ({
      earlier: entryOf(earlierId),
      later: entryOf(id),
      ...toDuration(seconds),
    })),
    long_entries: top(found.long_entries).map(entryOf),
    unmatched: top(found.unmatched).map((group) => {
      const description = String(group.description);
      return { description, ...toTotals(group), candidates: suggest(description) };
    }),
    counts: Object.fromEntries(Object.entries(found).map(([name, list]) => [name, list.length])) as Attention['counts'],
  };
  return { report, entries: totalOf(db, selection).entries };
}
