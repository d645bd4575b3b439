import { test } from 'tap';
import type { App } from '../../src/surfaces/operations/services.js';
import { runSchedule } from './schedule.js';

const ignoring = (what: string) => (app: App) =>
  void app.db.run(`CREATE TEMP TRIGGER planted BEFORE ${what} BEGIN SELECT RAISE(IGNORE); END`);

const BUGS: Record<string, (app: App) => void> = {
  'entries are never removed': ignoring('DELETE ON entries'),
  'events are not remembered': ignoring('INSERT ON entry_events'),
  'days are marked as fetched before their rows have arrived': ({ mirror: { source } }) => {
    const read = source.read.bind(source);
    source.read = async function* (range, call) {
      yield { range, entries: [] };
      yield* read(range, call);
    };
  },
  // A newer fetch is known by the time on its days, so this wipes that out just before each batch is stored.
  'an older fetch overwrites a newer day': ({ db, clock, mirror: { source } }) => {
    const read = source.read.bind(source);
    source.read = async function* (...args) {
      const beganAt = clock.now();
      for await (const batch of read(...args)) {
        db.run(
          `UPDATE days SET fetched_at = @before, read_at = @before
           WHERE day BETWEEN @start AND @end AND fetched_at > @beganAt AND fetched_at <= @now`,
          { ...batch.range, beganAt, before: beganAt - 1, now: clock.now() },
        );
        yield batch;
      }
    };
  },
};

/** Where the search starts for a bug that few schedules show. It only saves time. */
const FIRST_SEEDS: Record<string, number> = {
  'events are not remembered': 31,
  'an older fetch overwrites a newer day': 29,
};

for (const [bug, plant] of Object.entries(BUGS)) {
  test(`the simulation fails when ${bug}`, async (t) => {
    let [seed, failure]: [number, string | undefined] = [(FIRST_SEEDS[bug] ?? 1) - 1, undefined];
    for (let tries = 0; tries < 200 && !failure; tries++) ({ failure } = await runSchedule(++seed, plant));
    t.match(failure, /^entry \d+ is .* and should be|the final total|hours were written/, `seed ${seed}`);
    t.equal((await runSchedule(seed)).failure, undefined, 'that seed passes without the bug');
  });
}

test('a seed gives the same run every time', async (t) => {
  for (const seed of [1, 2, 20]) t.strictSame(await runSchedule(seed), await runSchedule(seed));
});
