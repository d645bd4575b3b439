import type { Command } from 'commander';
import type { z } from 'zod';
import { oneLine } from '../../../core/text.js';
import { nameOfUser } from '../../../engine/reports/shapes.js';
import { addCommand, addInputFlags } from '../../../surfaces/cli/flags.js';
import { requireYes, runOperation } from '../../../surfaces/cli/session.js';
import { renderTable } from '../../../surfaces/cli/table.js';
import { listSchedules, removeSchedule, setSchedule } from '../operations/schedules.js';
import type { scheduleSchema } from '../shapes.js';

type Schedule = z.output<typeof scheduleSchema>;

function renderSchedules(schedules: Schedule[]): string {
  if (schedules.length === 0) return 'There are no schedules. Add one with `hourbridge schedule set`.';
  return renderTable({
    headings: ['Id', 'Person', 'From', 'Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat', 'Sun', 'Week'],
    rows: schedules.map(({ id, user, start_date: start, hours, weekly_hours: weekly }) => {
      return [id, nameOfUser(user), start, ...[...hours, weekly].map(String)];
    }),
    firstNumber: 3,
  });
}

const renderRemoved = ({ user, start_date: start }: Schedule): string =>
  `Removed the schedule that ${oneLine(nameOfUser(user))} had from ${start}.`;

export function register(program: Command): void {
  const schedule = program.command('schedule').description('Say how many hours are expected of a person');

  const set = addCommand(schedule, 'set <person> <hours>', 'Set the hours of five or seven days, Monday first', [
    'schedule set ana@example.com 8,8,8,8,0 --from 2026-10-01',
    'schedule set Ben 0,0,7.5,7.5,7.5,7.5,7.5',
  ]);
  addInputFlags(set, setSchedule, ['user_id', 'hours']).action((person: string, hours: string) =>
    runOperation(set, setSchedule, (saved) => renderSchedules([saved]), {
      input: { user_id: person, hours },
      needsDatabase: true,
    }),
  );

  const list = addCommand(schedule, 'list', 'List the schedules', ['schedule list']);
  addInputFlags(list, listSchedules).action(() =>
    runOperation(list, listSchedules, renderSchedules, { needsDatabase: true }),
  );

  const remove = addCommand(schedule, 'remove <id>', 'Remove a schedule', ['schedule remove 3 --yes']);
  remove.option('--yes', 'Confirm').action((id: string, flags: { yes?: boolean }) => {
    requireYes(flags, `remove schedule ${id}`);
    return runOperation(remove, removeSchedule, renderRemoved, { input: { id }, needsDatabase: true });
  });
}
