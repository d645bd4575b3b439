import { test, type Test } from 'tap';
import { applyChanges } from '../../../src/engine/mirror/apply-changes.js';
import { ANA, randomEntries } from '../../fakes/toggl-data.js';
import { addTimers } from '../../fakes/toggl-timers.js';
import { isRead, type TogglOptions } from '../../fakes/toggl.js';
import { setUp } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';
import { addRate, centsIn, OLD_APP, priced, WEBSITE } from '../reports/money/set-up.js';

const QUARTER = { period: '2026-Q3' };

/** Enough entries for the quarter to be checked instead of read. */
async function busyQuarter(t: Test, options: TogglOptions = {}) {
  const made = await setUp(t, { toggl: { maxPageSize: 50, ...options } });
  const { api, toggl, clock } = made;
  toggl.rates.set(WEBSITE, { cents: 6000, currency: 'EUR' });
  toggl.addAll(randomEntries(toggl.users, { from: '2026-07-01', days: 92, perDay: 1 }));
  const truth = () =>
    centsIn(
      toggl.between('2026-07-01', '2026-09-30').map((entry) => {
        const { billable_amount_in_cents: cents, currency } = toggl.priceOf(entry);
        return { amounts: [{ currency, billable_cents: cents }] };
      }),
    );
  /** Asks an hour later, and gives the number of reads. */
  async function askLater(name: string) {
    clock.advance(3601);
    const before = toggl.requests.filter(isRead).length;
    const { data, metadata } = await priced(api, QUARTER);
    t.same([centsIn([data.totals]), metadata.complete, metadata.stale], [truth(), true, false], name);
    return toggl.requests.filter(isRead).length - before;
  }
  await askLater('at first');
  return { ...made, askLater };
}

test('a new rate or currency arrives within the TTL, and unchanged amounts cost no read', async (t) => {
  const { api, toggl, clock, askLater } = await busyQuarter(t);
  t.equal(await askLater('unchanged'), 0);
  toggl.rates.set(WEBSITE, { cents: 6001, currency: 'EUR' });
  clock.advance(3601);
  const reads = toggl.requests.filter(isRead).length;
  await api.get('reports/summary', QUARTER);
  t.equal(toggl.requests.filter(isRead).length, reads, 'a question about hours does not pay for it');
  await askLater('a cent more');
  toggl.rates.set(WEBSITE, { cents: 6001, currency: 'CHF' });
  await askLater('another currency');
  toggl.rates.set(OLD_APP, { cents: 100, currency: 'EUR' });
  await askLater('a first rate');
  t.equal(await askLater('unchanged again'), 0);
});

test('amounts are right whatever the daily totals are like', async (t) => {
  for (const totals of ['drifting', 'missing'] as const) {
    const { toggl, askLater } = await busyQuarter(t, { totals });
    await askLater(totals);
    toggl.rates.set(WEBSITE, { cents: 6100, currency: 'EUR' });
    await askLater(totals);
  }
});

test('days stored without amounts are read when asked for, and are never zero', async (t) => {
  const { api, toggl } = await setUp(t);
  toggl.rates.set(WEBSITE, { cents: 6000, currency: 'EUR' });
  toggl.add({ start: '2026-10-06', billable: true, projectId: WEBSITE });
  addRate(api, { hourlyCents: 1 });
  await api.get('reports/summary', WEEK);
  const forget = () => {
    api.app.db.run('UPDATE entries SET amount_cents = NULL, currency = NULL, is_priced = 0');
    api.app.db.run('UPDATE days SET priced_at = NULL');
  };
  forget();
  t.same(centsIn([(await priced(api)).data.totals]), { EUR: 6000 });

  forget();
  await toggl.close();
  t.equal((await priced(api)).error.code, 'API_ERROR');
  const { data, metadata } = await priced(api, { allow_partial: true });
  t.strictSame([data.totals.amounts, data.totals.unrated_seconds, metadata.complete], [[], 3600, false]);
  t.equal((await api.get('reports/summary', WEEK)).metadata.complete, true, 'the hours are whole');
});

test('an event keeps the amount of an entry whose wording changed, and has a longer one priced again', async (t) => {
  const { api, toggl, clock } = await setUp(t);
  toggl.rates.set(WEBSITE, { cents: 6000, currency: 'EUR' });
  const { id } = toggl.add({ start: '2026-10-06', billable: true, projectId: WEBSITE });
  await priced(api);
  async function edit(changes: object) {
    clock.advance(10);
    const { description, seconds, start, at } = toggl.edit(id, changes);
    const state = {
      id,
      userId: ANA,
      description,
      seconds,
      startedAt: start,
      stoppedAt: start + seconds!,
      updatedAt: at,
      billable: true,
      projectId: WEBSITE,
      taskId: null,
      tags: [],
      tagIds: [],
    };
    t.same(applyChanges(api.app, [{ id, state: state as never, version: at, madeAt: at * 1000, ageMs: 0 }]), [
      'applied',
    ]);
    clock.advance(1);
    const before = toggl.requests.length;
    return [centsIn([(await priced(api)).data.totals]), toggl.requests.length - before];
  }
  t.same(await edit({ description: 'Reworded' }), [{ EUR: 6000 }, 0]);
  t.same(await edit({ seconds: 7200 }), [{ EUR: 12_000 }, 1]);
});

test("a stopped timer gets Toggl's amount, and held days keep theirs as stale", async (t) => {
  const { api, toggl, clock } = await setUp(t, { env: { HOURBRIDGE_ALLOW_WRITES: 'true' } });
  toggl.rates.set(WEBSITE, { cents: 6000, currency: 'EUR' });
  addTimers(toggl, clock.now);
  addRate(api, { hourlyCents: 1 });
  const work = { user: ANA, billable: true, projectId: WEBSITE };
  const answer = async (period: string) => {
    const { data, metadata } = await priced(api, { period });
    return [centsIn([data.totals]), metadata.complete, metadata.stale];
  };
  toggl.add({ ...work, start: new Date(clock.now()).toISOString(), seconds: null });
  t.same(await answer('today'), [{}, true, false]);
  clock.advance(600);
  t.equal((await api.post('timer/stop')).error, null);
  clock.advance(1);
  t.same(await answer('today'), [{ EUR: 1000 }, true, false]);

  toggl.addAll(Array.from({ length: 140 }, (_, at) => ({ ...work, start: `2026-09-${14 + (at % 7)}` })));
  t.same(await answer('2026-W38'), [{ EUR: 840_000 }, true, false]);
  toggl.hideDays('2026-09-14', '2026-09-20');
  clock.advance(3601);
  t.same(await answer('2026-W38'), [{ EUR: 840_000 }, true, true]);
});
