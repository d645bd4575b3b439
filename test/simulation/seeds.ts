import tap, { test } from 'tap';
import { runSchedule } from './schedule.js';

const PARTS = 2;
/** Enough for `npm test` to notice a broken simulation. `npm run test:simulation` asks for 200. */
const QUICK_SCHEDULES = 20;
const TRACE_LINES = 40;

function wholeNumber(name: string) {
  const value = process.env[name];
  if (value && !/^[1-9]\d*$/.test(value)) throw new Error(`${name} must be a whole number above 0, not ${value}.`);
  return value ? Number(value) : undefined;
}

/** Runs every other seed, so that two files can share them between two cores. */
export function simulate(part: 0 | 1) {
  const only = wholeNumber('SIMULATION_SEED');
  const all = only
    ? [only]
    : Array.from({ length: wholeNumber('SIMULATION_SCHEDULES') ?? QUICK_SCHEDULES }, (_, index) => index + 1);
  const seeds = all.filter((seed) => seed % PARTS === part);
  const file = `test/simulation/${part === 0 ? 'even' : 'odd'}-seeds.test.ts`;

  tap.setTimeout(0);
  test(
    'no complete answer misses or doubles a steady entry, and the totals end at the truth',
    { timeout: 0 },
    async (t) => {
      let checked = 0;
      for (const seed of seeds) {
        const { failure, trace, ...outcome } = await runSchedule(seed);
        checked += outcome.checked;
        if (only) t.comment(trace.join('\n'));
        if (!failure) continue;
        const replay = `SIMULATION_SEED=${seed} node --import tsx ${file}`;
        t.fail(`seed ${seed}: ${failure}`, { replay, trace: trace.slice(-TRACE_LINES) });
      }
      if (seeds.length >= 10) t.ok(checked > seeds.length, `${checked} answers checked in ${seeds.length} schedules`);
    },
  );
}
