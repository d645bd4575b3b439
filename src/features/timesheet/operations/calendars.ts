import { z } from 'zod';
import { AppError } from '../../../core/errors.js';
import { quoted } from '../../../core/names.js';
import { asRangeInput } from '../../../core/periods.js';
import { rangeShape, userSchema } from '../../../engine/reports/shapes.js';
import { flag } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { findAccounts, userOf } from '../people.js';
import { deleteCalendar, saveDayOff } from '../sql/days-off.js';
import { nameInput, ownerInput } from './days-off.js';

/** An event that repeats without end is stored this far ahead. */
const YEARS_AHEAD = 20;

export const importCalendar = defineOperation({
  name: 'import_calendar',
  title: 'Import holidays',
  description:
    'Adds the all-day events of an iCalendar file as days off. Importing a file again adds only what is new.',
  input: z.strictObject({
    ics: z.string().describe("The file's text"),
    name: nameInput.describe('What to call the calendar, so that it can be replaced or removed'),
    user_id: ownerInput,
    replace: flag.optional().describe('First remove what was imported under this name for the same people'),
    dry_run: flag.optional().describe('Only say what would be imported'),
  }),
  output: z.object({
    name: z.string(),
    user: userSchema.nullable(),
    dry_run: z.boolean(),
    days_off: z.array(z.object({ ...rangeShape, name: z.string() })),
  }),
  access: 'write',
  changes: { where: 'store', destructive: true, idempotent: true },
  route: { method: 'POST', path: '/api/v1/calendars' },
  async run({ ics, name: calendar, user_id: asked, replace, dry_run: isDry = false }, context) {
    const { db, mirror } = context.services;
    const lastYear = Number(mirror.knownCalendar().today.slice(0, 4)) + YEARS_AHEAD;
    const { holidays, warnings } = (await import('../calendar/read-holidays.js')).readHolidays(
      ics,
      `${lastYear}-12-31`,
    );
    const userId = (await findAccounts(asked, context))?.at(-1) ?? null;
    if (!isDry) {
      db.write(() => {
        if (replace) deleteCalendar(db, calendar, userId);
        for (const holiday of holidays) saveDayOff(db, { ...holiday, userId, calendar });
      });
    }
    const user = userId === null ? null : userOf(db, userId);
    const daysOff = holidays.map(({ name, ...range }) => ({ ...asRangeInput(range), name }));
    return { data: { name: calendar, user, dry_run: isDry, days_off: daysOff }, metadata: { warnings } };
  },
});

export const removeCalendar = defineOperation({
  name: 'remove_calendar',
  title: 'Remove imported holidays',
  description: 'Removes every day off that was imported under a name.',
  input: z.strictObject({ name: nameInput.describe("The calendar's name") }),
  output: z.object({ name: z.string(), removed: z.number() }),
  access: 'write',
  changes: { where: 'store', destructive: true, idempotent: true },
  route: { method: 'DELETE', path: '/api/v1/calendars/{name}' },
  run({ name }, { services: { db } }) {
    const removed = db.write(() => deleteCalendar(db, name));
    if (removed === 0)
      throw new AppError('NOT_FOUND', `No calendar is called ${quoted(name)}. The list of days off names them.`);
    return { data: { name, removed } };
  },
});
