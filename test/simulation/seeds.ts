import tap, { test } from 'tap';
import type { Sighting } from './run.js';
import { runSchedule } from './schedule.js';

const PARTS = 2;
/** Enough for `npm test` to notice a broken simulation. `npm run test:simulation` asks for 200. */
const QUICK_SCHEDULES = 20;
const TRACE_LINES = 40;
/** In how many schedules, at least, each thing must happen. Without that, a run could pass by testing nothing. */
const SHARES: Record<Sighting, number> = {
  'a complete answer': 0.9,
  'a complete all-time answer': 0.6,
  'days renewed by the probes': 0.25,
  'hours written during the faults': 0.3,
  'a blank reply held': 0.05,
  'an entry re-dated between pages': 0.05,
  'a fetch overtaken': 0.03,
  'a write refused for the clock': 0.03,
  "the profile's quota spent": 0.05,
  'one bare refusal': 0.05,
};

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
    'no complete answer misses or doubles a steady entry, no unexplained hours are written, and all ends at the truth',
    { timeout: 0 },
    async (t) => {
      const counts = new Map<Sighting, number>();
      for (const seed of seeds) {
        const { failure, trace, seen } = await runSchedule(seed);
        for (const sighting of seen) counts.set(sighting, (counts.get(sighting) ?? 0) + 1);
        if (only) t.comment(trace.join('\n'));
        if (!failure) continue;
        const replay = `SIMULATION_SEED=${seed} node --import tsx ${file}`;
        t.fail(`seed ${seed}: ${failure}`, { replay, trace: trace.slice(-TRACE_LINES) });
      }
      for (const [sighting, share] of Object.entries(SHARES) as [Sighting, number][]) {
        const count = counts.get(sighting) ?? 0;
        // Chance weighs more in a short run, from which a rare sighting may be missing altogether.
        const least = Math.floor(share * seeds.length * (seeds.length < 50 ? 0.5 : 1));
        if (least > 0) t.ok(count >= least, `${sighting} in ${count} of ${seeds.length}`);
      }
    },
  );
}
