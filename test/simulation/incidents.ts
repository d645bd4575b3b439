import { equal, ok } from 'node:assert/strict';
import { addDays } from '../../src/core/days.js';
import { isRead } from '../fakes/toggl.js';
import { ALL_TIME, forceSync, report, writeBack } from './questions.js';
import { TTL_SECONDS, WRITER, type Run } from './run.js';
import { BARE_REFUSALS } from './world.js';

// Faults that need a setting of their own: what they allow an answer to say depends on little else changing meanwhile.

async function under(run: Run, changed: Partial<Run['conditions']>, work: () => Promise<void>) {
  const { edits, faults, onPage } = run.conditions;
  Object.assign(run.conditions, changed);
  try {
    await work();
  } finally {
    Object.assign(run.conditions, { edits, faults, onPage });
  }
}

/** Asks everything, so that the usual checks can fail. Gives what write-back did. */
async function askAround(run: Run) {
  for (const slot of [0, 0, 1]) await report(run, slot, run.random.pick([run.world.dates, ALL_TIME]));
  return writeBack(run);
}

/** Toggl leaves out most of the stored days. Only a large removal is held, so the first read is of all of them. */
function blankReplies(run: Run) {
  const { world, random, note } = run;
  const { toggl, dates } = world;
  // Days and holds last a TTL by hourbridge's clock, which may have been set back since.
  const expireAll = () =>
    world.passTime(TTL_SECONDS + 1 + Math.min(7200, Math.ceil((world.latestTime() - world.clock.now()) / 1000)));
  return under(run, { edits: false }, async () => {
    const [first, last] = [
      addDays(dates.start_date, random.between(0, 2)),
      addDays(dates.end_date, -random.between(0, 2)),
    ];
    const hidden = toggl.between(first, last).length;
    if (hidden < 20 || 2 * hidden <= toggl.entries.size || (await forceSync(run, WRITER, dates))) return;

    note(`Toggl hides the ${hidden} entries of ${first} to ${last}`);
    toggl.hideDays(first, last);
    expireAll();
    const { metadata } = await report(run, WRITER, dates);
    if (metadata?.warnings.some((warning: string) => warning.includes('removal is held'))) {
      if (random.chance(0.5)) world.passTime(TTL_SECONDS + 1);
      equal((await askAround(run)).written, 0, 'values written while a removal is held');
      run.outcome.seen.add('a blank reply held');
    }
    note('Toggl shows them again');
    toggl.hideDays();
    // An entry that was really deleted while its day is held would keep it held, until a person accepts that.
    await under(run, { faults: false }, async () => {
      expireAll();
      const { error, metadata: after } = await report(run, WRITER, dates);
      ok(after?.stale === false, `the entries are back, and yet: ${error?.message ?? after.warnings}`);
    });
  });
}

/** The last entry moves to the first day while a read is under way. Across windows, nothing would show that. */
async function redateBetweenPages(run: Run) {
  const { world, random } = run;
  if (run.windowDays < 364) return;
  const { start_date: first, end_date: last } = world.dates;
  const { id } = world.toggl.between(first, last).reduce((a, b) => (a.start > b.start ? a : b));
  let pagesLeft = random.between(1, 3);
  const onPage = () => {
    if (--pagesLeft === 0) world.move(id, `${first}T12:00`);
  };
  await under(run, { edits: false, faults: false, onPage }, async () => {
    if ((await forceSync(run, WRITER, world.dates)) || pagesLeft > 0) return;
    const { data } = await report(run, WRITER, world.dates);
    const isListed = data?.entries.some((entry: any) => Number(entry.id) === id);
    ok(isListed, `entry ${id} was re-dated between two pages, and is missing`);
    run.outcome.seen.add('an entry re-dated between pages');
  });
}

/** One instance's page is held for so long that the other takes over, and stores the days after they have changed. */
async function overtakeFetch(run: Run) {
  const { world, random, instances } = run;
  if ((await instances[0]!).patient || (await instances[1]!).patient) return;
  const slot = random.between(0, 1);
  async function onPage() {
    run.conditions.onPage = undefined;
    world.passTime(25);
    const [first] = world.toggl.between(world.dates.start_date, world.dates.end_date).sort((a, b) => a.start - b.start);
    world.replace(first!.id);
    while (random.chance(0.7)) world.edit();
    await forceSync(run, 1 - slot, world.dates);
    const { metadata } = await report(run, 1 - slot, world.dates);
    if (metadata?.stale === false) run.outcome.seen.add('a fetch overtaken');
  }
  await under(run, { edits: false, faults: false, onPage }, async () => {
    await forceSync(run, slot, world.dates);
    await report(run, slot, world.dates);
  });
}

function wrongClock(run: Run) {
  const { world, conditions } = run;
  return under(run, { edits: false }, async () => {
    // No TTL can tell a clock that returns to a time that it has already shown, so it goes further each time.
    const days = run.random.pick([-60, -3, 21 + 3 * conditions.wrongClocks++]);
    if (days > 0) conditions.aheadSince = Math.min(conditions.aheadSince, world.clock.now());
    world.missetClock(days);
    const { written, isClockWrong } = await askAround(run);
    equal(written, 0, 'values written while the clock is days off');
    if (isClockWrong) run.outcome.seen.add('a write refused for the clock');
    world.missetClock(0);
  });
}

/** It stays spent, so the schedule has to reach the truth on the stored profile. */
async function spendProfileQuota({ world, instances, note, outcome }: Run) {
  if (!(await instances[0]!).app.mirror.roster.known()) return;
  note('the quota for /me is spent');
  world.toggl.options.personalQuota = 0;
  world.passTime(86_401);
  outcome.seen.add("the profile's quota spent");
}

function oneBareRefusal(run: Run) {
  const { world, random } = run;
  return under(run, { edits: false, faults: false }, async () => {
    world.refuseNext(random.pick(BARE_REFUSALS), isRead);
    const error = await forceSync(run, WRITER, world.dates);
    ok(error?.code !== 'API_ERROR', `one refusal was final: ${error?.message}`);
    if (!world.refuseNext() && !error) run.outcome.seen.add('one bare refusal');
  });
}

export const INCIDENTS = {
  blankReplies,
  redateBetweenPages,
  overtakeFetch,
  wrongClock,
  spendProfileQuota,
  oneBareRefusal,
};
