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
};

for (const [bug, plant] of Object.entries(BUGS)) {
  test(`the simulation fails when ${bug}`, async (t) => {
    let failure: string | undefined;
    for (let seed = 1; seed <= 200 && !failure; seed++) ({ failure } = await runSchedule(seed, plant));
    t.match(failure, /^entry \d+ is .* and should be|the final total/);
  });
}

test('a seed gives the same run every time', async (t) => {
  for (const seed of [1, 2, 20]) t.strictSame(await runSchedule(seed), await runSchedule(seed));
});
