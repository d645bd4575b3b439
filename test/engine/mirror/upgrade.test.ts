import { copyFileSync, readFileSync } from 'node:fs';
import { test } from 'tap';
import { isRead } from '../../fakes/toggl.js';
import { fakeToggl, startApp, togglEnv } from '../../support/app.js';
import { testClock, WEEK } from '../../support/clock.js';

const RELEASE = new URL('../../fixtures/releases/0.1.0/', import.meta.url);
const KEY = { authorization: `Bearer ${JSON.parse(readFileSync(new URL('answers.json', RELEASE), 'utf8')).key}` };
/** What that database holds, on 15 days from 28 September. */
const TOTALS = { duration_seconds: 128_846, entries: 29 };

test('the days that 0.1.0 stored count as history without being read again', async (t) => {
  const clock = testClock();
  const toggl = await fakeToggl(t, { now: clock.now });
  const env = togglEnv(t, toggl, { HOURBRIDGE_HISTORY_START: '2026-09-28' });
  copyFileSync(new URL('database.sqlite', RELEASE), env.HOURBRIDGE_DB!);
  const api = await startApp(t, env, { clock });

  t.has((await api.get('status', {}, KEY)).data.history, { days: 15, stored_days: 15, complete: true });
  const whole = { data: { totals: TOTALS }, metadata: { complete: true, stale: false } };
  t.has(await api.get('reports/summary', { period: 'all-time' }, KEY), whole);
  t.equal(toggl.requests.length, 0);

  const searching = await startApp(t, { ...env, HOURBRIDGE_HISTORY_START: undefined }, { clock });
  t.has(
    await searching.get('reports/summary', { period: 'all-time' }, KEY),
    whole,
    'also when the start is searched for',
  );
  t.strictSame(
    toggl.requests.filter(isRead).filter(({ json }) => json.end_date >= WEEK.start_date),
    [],
  );

  toggl.failNext({ status: 500 }, { times: Infinity });
  clock.advance(7200);
  t.has(await api.get('reports/summary', WEEK, KEY), { ...whole, metadata: { complete: true, stale: true } });
});
