import { z } from 'zod';
import { sumOf } from '../../../core/collections.js';
import { daysBetween, parseDay } from '../../../core/days.js';
import { AppError } from '../../../core/errors.js';
import { plural } from '../../../core/text.js';
import { aggregatedSchema } from '../../../engine/reports/aggregated.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { getAggregatedReport } from '../../reports/index.js';

const MAX_DAYS_AFTER_START = 7;

const personSchema = aggregatedSchema.shape.users.valueType.extend({ omitted_rows: z.number().optional() });
const output = aggregatedSchema.extend({ users: z.record(z.string(), personSchema) });
type Person = z.output<typeof personSchema>;
type Report = z.output<typeof output>;

// Any value is let through as text, so that a bad one gets the code that existing prompts know it by.
const asText = (value: unknown = ''): string => (typeof value === 'string' ? value : JSON.stringify(value));
const date = z.preprocess(asText, z.string());
const user = z.preprocess(
  (value) => (value === null ? value : asText(value)),
  z.union([z.string(), z.number(), z.null()]),
);

const rowsOf = (person: Person): { duration_seconds: number }[] => [
  ...person.matched_entities,
  ...person.unmatched_activities,
];

function withLongestRows(person: Person, count: number): Person {
  const rows = rowsOf(person).sort((a, b) => b.duration_seconds - a.duration_seconds);
  if (count >= rows.length) return person;
  const kept = new Set(rows.slice(0, count));
  return {
    ...person,
    matched_entities: person.matched_entities.filter((row) => kept.has(row)),
    unmatched_activities: person.unmatched_activities.filter((row) => kept.has(row)),
    omitted_rows: rows.length - count,
  };
}

/** `keep` is dealt out in rounds: first each person's totals, then each one's longest row, then the next longest. */
function cut({ users, statistics }: Report, keep: number): { data: Report; leftOut: string } {
  const everyone = Object.values(users);
  const listed = everyone
    .slice(0, keep)
    .map((person, index) => withLongestRows(person, Math.floor((keep - 1 - index) / everyone.length)));
  const rowsIn = (people: Person[]): number => sumOf(people, (person) => rowsOf(person).length);
  const total = rowsIn(everyone);
  const unlisted = everyone.length - listed.length;
  return {
    data: { users: Object.fromEntries(listed.map((person) => [person.user_email, person])), statistics },
    leftOut:
      unlisted > 0
        ? `the ${plural(unlisted, 'person', 'people')} with the least time, and all ${plural(total, 'row')} of matched_entities and unmatched_activities`
        : `each person's shortest rows, ${plural(total - rowsIn(listed), 'row')} of ${total.toLocaleString('en-US')} in all`,
  };
}

export const getTogglAggregatedData = defineOperation({
  name: 'get_toggl_aggregated_data',
  title: 'A week per person and entity',
  description:
    "Each person's time on each entity, and their unmatched time, for at most 8 dates. " +
    'For more, or for filters, use get_time_report.',
  input: z.strictObject({
    start_date: date.describe('First day, YYYY-MM-DD'),
    end_date: date.describe(`Last day, included; at most ${MAX_DAYS_AFTER_START} days after start_date`),
    user_id: user.optional().describe('One person, by id or email. Everyone when left out'),
  }),
  output,
  access: 'read',
  personal: true,
  tool: true,
  overflow: {
    cut,
    advice:
      "All statistics are whole. For one person's rows, call again with user_id. For everyone's totals, call " +
      'get_time_report with group_by=user; with group_by=user,entity it pages through every row.',
  },

  run({ start_date, end_date, user_id }, context) {
    const days = daysBetween(parseDay(start_date, 'start_date'), parseDay(end_date, 'end_date'));
    if (days > MAX_DAYS_AFTER_START) {
      throw new AppError(
        'DATE_RANGE_EXCEEDS_LIMIT',
        `end_date is ${days} days after start_date; the limit here is ${MAX_DAYS_AFTER_START}. ` +
          'get_time_report takes longer ranges.',
      );
    }
    return getAggregatedReport.run({ start_date, end_date, user_id: String(user_id ?? '') || undefined }, context);
  },
});
