import { test } from 'tap';
import { loadConfig } from '../../../src/config.js';
import { taskSchema } from '../../../src/connectors/todoist/shapes.js';
import { DEFAULT_WEIGHTS } from '../../../src/features/tasks/settings.js';
import { dueMovedTo } from '../../../src/features/tasks/due.js';
import { rank, score } from '../../../src/features/tasks/ranking.js';

// Ten in the morning in Berlin.
const MOMENT = { now: Date.parse('2026-10-12T08:00:00Z'), zone: 'Europe/Berlin' };

const task = (fields: object) => taskSchema.parse({ id: 'a', ...fields });
const dueOn = (date: string, more = {}) => ({ due: { date, ...more } });
const LATER = dueOn('2027-01-01');

test('each rule that holds adds its points', async (t) => {
  const cases: [string, object, number][] = [
    ['later', LATER, 52],
    ['later and recurring', dueOn('2027-01-01', { is_recurring: true }), 2],
    ['no date', {}, 80 + 52],
    ['yesterday', dueOn('2026-10-11'), 150 + 52],
    ['today', dueOn('2026-10-12'), 100 + 52],
    ['in 15 minutes', dueOn('2026-10-12T10:15:00'), 200 + 52],
    ['in 16 minutes', dueOn('2026-10-12T10:16:00'), 52],
    ['in 15 minutes, fixed in UTC', dueOn('2026-10-12T08:15:00Z'), 200 + 52],
    ['15 minutes ago', dueOn('2026-10-12T09:45:00'), 200 + 150 + 52],
    ['16 minutes ago', dueOn('2026-10-12T09:44:00'), 150 + 52],
    ['high', { ...LATER, priority: 4 }, 54],
    ['medium', { ...LATER, priority: 3 }, 53],
    ['low', { ...LATER, priority: 2 }, 51],
    ['deadline in 5 days', { ...LATER, deadline: { date: '2026-10-17' } }, 52],
    ['deadline in 4 days', { ...LATER, deadline: { date: '2026-10-16' } }, 30 + 52],
    ['deadline today', { ...LATER, deadline: { date: '2026-10-12' } }, 150 + 52],
    ['deadline 2 days ago', { ...LATER, deadline: { date: '2026-10-10' } }, 210 + 52],
  ];
  for (const [name, fields, points] of cases)
    t.equal(score(task(fields), DEFAULT_WEIGHTS, MOMENT).points, points, name);
});

test('among equals the earlier due date comes first', async (t) => {
  const tasks = ['2026-10-11', '2026-10-01'].map((date) => task({ id: date, ...dueOn(date) }));
  t.equal(rank(tasks, DEFAULT_WEIGHTS, MOMENT)[0]!.id, '2026-10-01');
});

test('a fixed time keeps its place on the clock when moved across a clock change', async (t) => {
  const { due } = task(dueOn('2026-10-20T07:00:00Z', { timezone: 'Europe/Berlin' }));
  t.strictSame(dueMovedTo('2026-10-26', due, MOMENT.zone), { date: '2026-10-26T08:00:00Z', timezone: 'Europe/Berlin' });
});

test('a mistyped weight stops the start, with the names that exist', async (t) => {
  for (const HOURBRIDGE_NEXT_WEIGHTS of ['overdew=1', 'overdue=much', 'overdue']) {
    t.throws(() => loadConfig({ env: { HOURBRIDGE_NEXT_WEIGHTS }, envFile: null }), /HOURBRIDGE_NEXT_WEIGHTS.*no_date/);
  }
});
