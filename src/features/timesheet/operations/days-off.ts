import { z } from 'zod';
import { AppError } from '../../../core/errors.js';
import { asRangeInput, checkRangeInput, isAllTime } from '../../../core/periods.js';
import type { Database } from '../../../store/database.js';
import { ALL_DAYS } from '../../../store/days.js';
import { filterInput, id, rangeInput } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { findAccounts, userOf } from '../people.js';
import { dayOffSchema, MAX_NAME_LENGTH } from '../shapes.js';
import * as sql from '../sql/days-off.js';

export const nameInput = z.string().trim().min(1, 'must not be empty').max(MAX_NAME_LENGTH);
export const ownerInput = id.optional().describe('One person, by name, email or id. Default everyone');

function toDayOff(db: Database, { id, userId, name, calendar, ...range }: sql.DayOff): z.output<typeof dayOffSchema> {
  return { id: String(id), user: userId === null ? null : userOf(db, userId), ...asRangeInput(range), name, calendar };
}

export const addDaysOff = defineOperation({
  name: 'add_days_off',
  title: 'Add days off',
  description: 'Marks a day, or a run of days, on which nothing is expected of one person or of everyone.',
  input: z.strictObject({
    start_date: z.string().describe('First day, YYYY-MM-DD'),
    end_date: z.string().optional().describe('Last day, included. Default the first'),
    user_id: ownerInput,
    name: nameInput.default('Day off').describe('Shown on the timesheet'),
  }),
  output: dayOffSchema,
  access: 'write',
  changes: { where: 'store', destructive: false, idempotent: true },
  route: { method: 'POST', path: '/api/v1/days-off' },
  async run({ start_date: start, end_date: end = start, user_id: asked, name }, context) {
    const { db } = context.services;
    checkRangeInput({ start_date: start, end_date: end });
    const userId = (await findAccounts(asked, context))?.at(-1) ?? null;
    return {
      data: toDayOff(
        db,
        db.write(() => sql.saveDayOff(db, { start, end, userId, name, calendar: null })),
      ),
    };
  },
});

export const listDaysOff = defineOperation({
  name: 'list_days_off',
  title: 'List days off',
  description: "The days off in a period, earliest first. One person's include those of everyone.",
  input: z.strictObject({
    start_date: rangeInput.start_date.describe('First day, YYYY-MM-DD. Alone: with all that follow'),
    end_date: rangeInput.end_date,
    period: rangeInput.period.describe('Instead of dates. Default from the start of this year to the end of the next'),
    user_id: filterInput.user_id,
  }),
  output: z.array(dayOffSchema),
  access: 'read',
  personal: true,
  route: { method: 'GET', path: '/api/v1/days-off' },
  async run({ user_id: asked, ...input }, context) {
    const { db, mirror } = context.services;
    const { start_date: start, period } = input;
    const year = Number(mirror.knownCalendar().today.slice(0, 4));
    // Unlike time, days off mostly lie ahead, so an open range does not end today.
    let range = checkRangeInput(input) ?? { start: `${year}-01-01`, end: `${year + 1}-12-31` };
    if (start !== undefined) range = { start, end: input.end_date ?? ALL_DAYS.end };
    if (period !== undefined) range = isAllTime(period) ? ALL_DAYS : await mirror.resolveRange(input, context.wait);

    const userIds = await findAccounts(asked, context);
    const found = sql
      .listDaysOff(db, range)
      .filter(({ userId }) => userId === null || (userIds?.includes(userId) ?? true));
    return { data: found.map((dayOff) => toDayOff(db, dayOff)) };
  },
});

export const removeDaysOff = defineOperation({
  name: 'remove_days_off',
  title: 'Remove days off',
  description: 'Removes a day off, or a run of them.',
  input: z.strictObject({ id: id.describe('Its id') }),
  output: dayOffSchema,
  access: 'write',
  changes: { where: 'store', destructive: true, idempotent: true },
  route: { method: 'DELETE', path: '/api/v1/days-off/{id}' },
  run(input, { services: { db } }) {
    const dayOff = db.write(() => sql.deleteDayOff(db, input.id));
    if (!dayOff) throw new AppError('NOT_FOUND', 'No day off has that id. List the days off to see their ids.');
    return { data: toDayOff(db, dayOff) };
  },
});
