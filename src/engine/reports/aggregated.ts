import { z } from 'zod';
import { groupBy, sumOf } from '../../core/collections.js';
import { toDuration, toHours } from '../../core/durations.js';
import { personKey } from '../../core/entries.js';
import { compareText } from '../../core/text.js';
import type { Database } from '../../store/database.js';
import { peopleById } from '../../store/people.js';
import type { Selection } from './sql/selection.js';
import { describeEntities } from './entities.js';
import { sumTotals } from './measures.js';
import { moneySchema, noMoney, toAmounts, type Amounts } from './money/sums.js';
import { detailsSchema, durationShape, matchedBySchema, type Entity } from './shapes.js';
import { activitiesByPerson, type Activity } from './sql/activities.js';

const money = moneySchema.partial().shape;

const matchedSchema = z.object({
  entity_database: z.string().nullable(),
  entity_type: z.string().nullable(),
  entity_id: z.string(),
  entity_project: z.string().nullable(),
  entity_key: z.string(),
  matched_by: matchedBySchema,
  description: z.string(),
  ...durationShape,
  ...detailsSchema.partial().shape,
  ...money,
});

const personSchema = z.object({
  user_email: z.string(),
  matched_entities: z.array(matchedSchema),
  unmatched_activities: z.array(z.object({ description: z.string(), ...durationShape, ...money })),
  statistics: z.object({
    total_duration_hours: z.number(),
    matched_duration_hours: z.number(),
    unmatched_duration_hours: z.number(),
    total_duration_seconds: z.number(),
    ...money,
  }),
});

export const aggregatedSchema = z.object({
  users: z.record(z.string(), personSchema),
  statistics: z.object({
    total_users: z.number(),
    total_duration_hours: z.number(),
    total_matched_duration_hours: z.number(),
    total_unmatched_duration_hours: z.number(),
    total_duration_seconds: z.number(),
    ...money,
  }),
});
export type Aggregated = z.output<typeof aggregatedSchema>;

function split(activities: Activity[]): { total: number; matched: number; unmatched: number } {
  const total = sumOf(activities, ({ seconds }) => seconds);
  const matched = sumOf(activities, ({ entityId, seconds }) => (entityId === null ? 0 : seconds));
  return { total, matched, unmatched: total - matched };
}

function toMatched(activity: Activity, entity: Entity): z.output<typeof matchedSchema> {
  const { title, url, state, done, assignees, estimate_hours, parent, found } = entity;
  return {
    entity_database: entity.database,
    entity_type: entity.type,
    entity_id: entity.id,
    entity_project: activity.project ?? entity.project,
    entity_key: entity.key,
    matched_by: activity.matchedBy ?? 'reference',
    description: activity.label,
    ...toDuration(activity.seconds),
    ...(activity.money && toAmounts(activity.money)),
    // Without Fibery or Todoist these would be eight empty fields on every row of an assistant's context.
    ...(found !== null && { title, url, state, done, assignees, estimate_hours, parent, found }),
  };
}

export function aggregate(
  db: Database,
  { selection }: { selection: Selection },
): { report: Aggregated; entries: number } {
  const activities = activitiesByPerson(db, selection);
  const entityOf = describeEntities(
    db,
    [...new Set(activities.flatMap(({ entityId }) => entityId ?? []))],
    selection,
    new Map(),
  );
  const moneyIn = (some: Activity[]): Amounts | undefined =>
    selection.amounts ? toAmounts(sumTotals(some).money ?? noMoney()) : undefined;
  const byPerson = groupBy(activities, ({ userId }) => userId);
  const people = peopleById(db, [...byPerson.keys()]);

  const users = Array.from(byPerson, ([id, own]): z.output<typeof personSchema> => {
    const { total, matched, unmatched } = split(own);
    return {
      user_email: personKey(people.get(id) ?? { id, email: null }),
      matched_entities: own.flatMap((row) => (row.entityId === null ? [] : toMatched(row, entityOf(row.entityId)))),
      unmatched_activities: own.flatMap((row) =>
        row.entityId === null ? { description: row.label, ...toDuration(row.seconds), ...moneyIn([row]) } : [],
      ),
      statistics: {
        total_duration_hours: toHours(total),
        matched_duration_hours: toHours(matched),
        unmatched_duration_hours: toHours(unmatched),
        total_duration_seconds: total,
        ...moneyIn(own),
      },
    };
  }).sort(
    (a, b) =>
      b.statistics.total_duration_seconds - a.statistics.total_duration_seconds ||
      compareText(a.user_email, b.user_email),
  );

  const { total, matched, unmatched } = split(activities);
  const statistics = {
    total_users: users.length,
    total_duration_hours: toHours(total),
    total_matched_duration_hours: toHours(matched),
    total_unmatched_duration_hours: toHours(unmatched),
    total_duration_seconds: total,
    ...moneyIn(activities),
  };
  return {
    report: { users: Object.fromEntries(users.map((user) => [user.user_email, user])), statistics },
    entries: sumOf(activities, ({ entries }) => entries),
  };
}
