import { z } from 'zod';
import { sumOf } from '../../../core/collections.js';
import { parseDay } from '../../../core/days.js';
import { toHours } from '../../../core/durations.js';
import { AppError } from '../../../core/errors.js';
import type { Database } from '../../../store/database.js';
import { filterInput, id } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { findAccounts, userOf } from '../people.js';
import { scheduleSchema } from '../shapes.js';
import * as sql from '../sql/schedules.js';

const HOURS_FORM = 'must be the hours of five or seven days, Monday first, such as 8,8,7.5,8,0, each from 0 to 24';

// Five or seven, so that a decimal comma cannot pass for a shorter week.
const isWeek = (hours: string[]): boolean =>
  [5, 7].includes(hours.length) && hours.every((one) => /^\d*\.?\d+$/.test(one) && Number(one) <= 24);

const hoursInput = z
  .preprocess((value) => (Array.isArray(value) ? value.join() : value), z.string(HOURS_FORM))
  .transform((value) => value.split(',').map((hours) => hours.trim()))
  .refine(isWeek, HOURS_FORM);

function toSchedule(db: Database, { id, userId, start, seconds }: sql.Schedule): z.output<typeof scheduleSchema> {
  const weekly = toHours(sumOf(seconds, Number));
  return {
    id: String(id),
    user: userOf(db, userId),
    start_date: start,
    hours: seconds.map(toHours),
    weekly_hours: weekly,
  };
}

export const setSchedule = defineOperation({
  name: 'set_schedule',
  title: 'Set a schedule',
  description: 'Sets the hours that are expected of a person on each weekday, from a date until their next schedule.',
  input: z.strictObject({
    user_id: id.describe('The person, by name, email or id'),
    hours: hoursInput.describe('Of five or seven days, Monday first, such as 8,8,7.5,8,0'),
    start_date: z.string().optional().describe('The first day on which it holds. Default today'),
  }),
  output: scheduleSchema,
  access: 'write',
  changes: { where: 'store', destructive: false, idempotent: true },
  route: { method: 'POST', path: '/api/v1/schedules' },
  async run({ user_id: asked, hours, start_date: given }, context) {
    const { db, mirror } = context.services;
    const start = given === undefined ? (await mirror.calendar(context.wait)).today : parseDay(given, 'start_date');
    const userId = Math.max(...((await findAccounts(asked, context)) ?? []));
    const seconds = Array.from({ length: 7 }, (_, weekday) => Math.round(Number(hours[weekday] ?? 0) * 3600));
    return {
      data: toSchedule(
        db,
        db.write(() => sql.saveSchedule(db, { userId, start, seconds })),
      ),
    };
  },
});

export const listSchedules = defineOperation({
  name: 'list_schedules',
  title: 'List schedules',
  description: "People's schedules, earliest first.",
  input: z.strictObject({ user_id: filterInput.user_id }),
  output: z.array(scheduleSchema),
  access: 'read',
  personal: true,
  route: { method: 'GET', path: '/api/v1/schedules' },
  async run({ user_id: asked }, context) {
    const { db } = context.services;
    const userIds = await findAccounts(asked, context);
    const schedules = sql.listSchedules(db).filter(({ userId }) => userIds?.includes(userId) ?? true);
    return { data: schedules.map((schedule) => toSchedule(db, schedule)) };
  },
});

export const removeSchedule = defineOperation({
  name: 'remove_schedule',
  title: 'Remove a schedule',
  description: 'Removes a schedule. Its days go back to the one before it, or to HOURBRIDGE_WEEKLY_HOURS.',
  input: z.strictObject({ id: id.describe("The schedule's id") }),
  output: scheduleSchema,
  access: 'write',
  changes: { where: 'store', destructive: true, idempotent: true },
  route: { method: 'DELETE', path: '/api/v1/schedules/{id}' },
  run: (input, { services: { db } }) =>
    db.write(() => {
      const schedule = sql.listSchedules(db).find((saved) => String(saved.id) === input.id);
      if (!schedule) throw new AppError('NOT_FOUND', 'No schedule has that id. List the schedules to see their ids.');
      sql.deleteSchedule(db, schedule.id);
      return { data: toSchedule(db, schedule) };
    }),
});
