import { test } from 'tap';
import { ANA } from '../../fakes/toggl-data.js';
import { startApp } from '../../support/app.js';
import { HOUR, sheetOf, smallTeam } from './set-up.js';

test('a schedule holds from its date until the next, and before it the weekly hours do', async (t) => {
  const { api, env, clock } = await smallTeam(t);
  await api.post('schedules', { user_id: 'Ana', hours: [1, 1, 1, 1, 1], start_date: '2026-10-06' });
  await api.post('schedules', { user_id: 'Ana', hours: [6, 6, 7.5, 6, 6], start_date: '2026-10-06' });
  const later = await api.post('schedules', { user_id: ANA, hours: '0,0,0,0,4,2,0', start_date: '2026-10-08' });
  t.has(later.data, { start_date: '2026-10-08', weekly_hours: 6 });
  await api.post('sync', { period: 'last-week', force: true });

  const again = await startApp(t, env, { clock });
  const expected = async () => (await sheetOf(again)).days(ANA).map((day) => day.expected_seconds / HOUR);
  t.strictSame(await expected(), [8, 6, 7.5, 0, 4, 2, 0]);
  t.equal((await api.get('schedules')).data.length, 2);
  await api.delete(`schedules/${later.data.id}`);
  t.strictSame(await expected(), [8, 6, 7.5, 6, 6, 0, 0]);
  t.equal((await api.delete(`schedules/${later.data.id}`)).status, 404);
});

test('nothing is expected on a day off, whether it is one person’s or everyone’s', async (t) => {
  const { api } = await smallTeam(t);
  const leave = { user_id: 'Ana', start_date: '2026-10-01', end_date: '2026-10-06', name: 'Leave' };
  const { data: saved } = await api.post('days-off', leave);
  t.equal((await api.post('days-off', leave)).data.id, saved.id, 'adding it again changes nothing');
  await api.post('days-off', { start_date: '2026-10-09' });

  const { hours, days } = await sheetOf(api);
  t.strictSame(
    [hours.Ana, hours.Ben],
    [
      [32, 16, 8],
      [23, 32, 0],
    ],
  );
  t.strictSame(
    days(ANA).map((day) => day.day_off),
    ['Leave', 'Leave', null, null, 'Day off', null, null],
  );
  t.equal((await api.get('days-off', { start_date: '2026-10-07' })).data.length, 1);
  await api.delete(`days-off/${saved.id}`);
  t.strictSame((await sheetOf(api)).hours.Ana, [32, 32, 10]);
});

test('bad input is refused with its cause, and nothing is saved', async (t) => {
  const { api } = await smallTeam(t);
  const cases: [string, object, RegExp][] = [
    ['schedules', { user_id: 'Ana', hours: '7,5' }, /five or seven days/],
    ['schedules', { user_id: 'Ana', hours: [8, 8, 25, 8, 8] }, /from 0 to 24/],
    ['schedules', { user_id: 'Ana', hours: '8,8,,8,8' }, /five or seven days/],
    ['schedules', { user_id: 'Zoe', hours: '8,8,8,8,8' }, /Nobody in the workspace/],
    ['schedules', { user_id: 'Ana', hours: '8,8,8,8,8', start_date: '2026-02-30' }, /real date/],
    ['days-off', { start_date: '2026-10-09', end_date: '2026-10-08' }, /is before/],
    ['days-off', { start_date: '9 October' }, /real date/],
  ];
  for (const [path, input, message] of cases) t.match((await api.post(path, input)).error.message, message);
  t.strictSame([(await api.get('schedules')).data, (await api.get('days-off')).data], [[], []]);
});
