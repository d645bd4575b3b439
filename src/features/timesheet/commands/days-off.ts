import { parse } from 'node:path';
import type { Command } from 'commander';
import type { z } from 'zod';
import { describeRange } from '../../../core/days.js';
import { AppError } from '../../../core/errors.js';
import { quoted } from '../../../core/names.js';
import { oneLine, plural } from '../../../core/text.js';
import { nameOfUser, type User } from '../../../engine/reports/shapes.js';
import { addCommand, addInputFlags, inputFrom } from '../../../surfaces/cli/flags.js';
import { tellWarnings } from '../../../surfaces/cli/output.js';
import { requireYes, runOperation } from '../../../surfaces/cli/session.js';
import { renderTable } from '../../../surfaces/cli/table.js';
import { importCalendar, removeCalendar } from '../operations/calendars.js';
import { addDaysOff, listDaysOff, removeDaysOff } from '../operations/days-off.js';
import type { dayOffSchema } from '../shapes.js';

type DayOff = z.output<typeof dayOffSchema>;

const KEPT = { needsDatabase: true };

const whose = (user: User | null): string => (user ? oneLine(nameOfUser(user)) : 'everyone');
const daysOf = ({ start_date: start, end_date: end }: Pick<DayOff, 'start_date' | 'end_date'>): string =>
  describeRange({ start, end });
const describe = (dayOff: DayOff): string => `${quoted(dayOff.name)} for ${whose(dayOff.user)}, ${daysOf(dayOff)}`;

function renderList(daysOff: DayOff[]): string {
  if (daysOff.length === 0) return 'There are no days off in this period.';
  return renderTable({
    headings: ['Id', 'Days', 'For', 'Name', 'Calendar'],
    rows: daysOff.map((one) => [one.id, daysOf(one), whose(one.user), one.name, one.calendar ?? '']),
  });
}

function renderImport({
  name,
  user,
  dry_run: isDry,
  days_off: daysOff,
}: z.output<typeof importCalendar.output>): string {
  const what = `${plural(daysOff.length, 'holiday')} for ${whose(user)}, as the calendar ${quoted(name)}`;
  if (!isDry) return `Imported ${what}. \`hourbridge days-off list\` shows them.`;
  const table = renderTable({ headings: ['Days', 'Name'], rows: daysOff.map((one) => [daysOf(one), one.name]) });
  return `${table}\nThis would import ${what}. Nothing was saved.`;
}

function remove(id: string | undefined, flags: { calendar?: string; yes?: boolean }, command: Command): Promise<void> {
  const { calendar: name } = flags;
  if ((id === undefined) === (name === undefined))
    throw new AppError('INVALID_PARAMS', 'Give either an id or --calendar.');
  requireYes(
    flags,
    name === undefined ? `remove day off ${id ?? ''}` : `remove every day off of the calendar ${quoted(name)}`,
  );
  return name === undefined
    ? runOperation(command, removeDaysOff, (dayOff) => `Removed ${describe(dayOff)}.`, { input: { id }, ...KEPT })
    : runOperation(command, removeCalendar, ({ removed }) => `Removed ${plural(removed, 'holiday')}.`, {
        input: { name },
        ...KEPT,
      });
}

export function register(program: Command): void {
  const daysOff = program.command('days-off').description('Mark holidays and leave, on which no hours are expected');

  const add = addCommand(daysOff, 'add <first-day> [last-day]', 'Add a day off, or a run of them', [
    'days-off add 2026-12-24 --name "Office closed"',
    'days-off add 2026-10-19 2026-10-23 --user ana@example.com --name Leave',
  ]);
  addInputFlags(add, addDaysOff, ['start_date', 'end_date']).action((start: string, end: string | undefined) =>
    runOperation(add, addDaysOff, (dayOff) => `Added ${describe(dayOff)}, with the id ${dayOff.id}.`, {
      input: { start_date: start, end_date: end },
      ...KEPT,
    }),
  );

  const read = addCommand(daysOff, 'import <file.ics>', "Add a calendar's all-day events as days off", [
    'days-off import holidays.ics --dry-run',
    'days-off import portugal.ics --user ana@example.com --replace',
  ]);
  addInputFlags(read, importCalendar, ['ics'], { name: "What to call the calendar. Default the file's name" });
  read.action(async (path: string) => {
    const { text, warnings } = await (await import('../calendar/read-file.js')).readCalendarFile(path);
    const { name = parse(path).name, dry_run: isDry } = inputFrom(read);
    await runOperation(read, importCalendar, renderImport, { input: { ics: text, name }, needsDatabase: !isDry });
    tellWarnings(warnings);
  });

  const list = addCommand(daysOff, 'list', 'List the days off', [
    'days-off list',
    'days-off list --period 2026-12 --user Ana',
  ]);
  addInputFlags(list, listDaysOff).action(() => runOperation(list, listDaysOff, renderList, KEPT));

  addCommand(daysOff, 'remove [id]', 'Remove a day off, or a whole imported calendar', [
    'days-off remove 12 --yes',
    'days-off remove --calendar holidays --yes',
  ])
    .option('--calendar <name>', 'Remove all that was imported under this name')
    .option('--yes', 'Confirm')
    .action(remove);
}
