import { doesNotMatch, equal, ok } from 'node:assert/strict';
import { sumOf } from '../../src/core/collections.js';
import { addDays } from '../../src/core/days.js';
import { toHours } from '../../src/core/durations.js';
import { LIMITED_VIEW } from '../../src/engine/mirror/freshness.js';
import { listTimeEntries } from '../../src/features/reports/operations/list-time-entries.js';
import { syncRange } from '../../src/features/sync/operations/sync-range.js';
import { writeBackHours } from '../../src/features/writeback/write-back-hours.js';
import { HOURS_FIELD, TTL_SECONDS, WRITER, type Run } from './run.js';
import type { Dates } from './truth.js';

export const ALL_TIME = { period: 'all-time' };
const EXPECTED_ERRORS = ['RATE_LIMITED', 'API_ERROR', 'INCOMPLETE_RANGE'];
const WRONG_CLOCK = /clock is about/;

function expectKnown(error: any) {
  if (!error) return;
  ok(EXPECTED_ERRORS.includes(error.code) || WRONG_CLOCK.test(error.message), `unexpected ${JSON.stringify(error)}`);
  doesNotMatch(error.message, /Upgrade the plan/);
}

/** Each tag has one name in an answer, and had that name at some time since `since`. */
function checkTags({ world }: Run, entries: any[], since: number) {
  const shown = new Set<string>(entries.flatMap(({ tags }) => tags));
  for (const names of world.tagNames) {
    const own = names.filter(({ name }) => shown.has(name));
    ok(own.length <= 1, `one tag is shown as ${own.map(({ name }) => name).join(' and ')}`);
    ok(!own[0] || own[0].endedBy >= since, `the tag ${own[0]?.name} has been renamed`);
  }
}

/** Lists the entries, checks the answer if it is complete, and gives it. */
export function report(run: Run, slot: number, asked: Dates | typeof ALL_TIME) {
  const { world, note, outcome, conditions } = run;
  const isAllTime = 'period' in asked;
  return run.use(slot, async (instance) => {
    const expiredAt = world.clock.now() - TTL_SECONDS * 1000;
    const answer = await instance.call(listTimeEntries, { ...asked, limit: '1000' });
    const { data, metadata, error } = answer;
    const summary =
      error?.code ?? `${data.totals.entries} entries, complete ${metadata.complete}, stale ${metadata.stale}`;
    note(`instance ${slot} on ${Object.values(asked).join(' to ')}: ${summary}`);
    expectKnown(error);
    if (error || (isAllTime && !metadata.complete)) return answer;

    const { stale, start_date, end_date } = metadata;
    const fetchedAt = Date.parse(metadata.fetched_at);
    ok(metadata.complete, 'an answer with missing days, though none was allowed');
    ok(stale || fetchedAt + 1000 > expiredAt, 'expired days pass as fresh');
    ok(!metadata.warnings.includes(LIMITED_VIEW), 'the admin is taken for a member');
    const since = stale ? Math.min(fetchedAt, conditions.aheadSince) : fetchedAt;
    world.truth.check(data.entries, { start_date, end_date }, since, !stale && !world.hasJumped());
    if (isAllTime && !stale) {
      world.truth.check([], { start_date: '', end_date: addDays(start_date, -1) }, expiredAt, false);
      ok(end_date >= world.dates.end_date, `all time ends on ${end_date}`);
    }
    checkTags(run, data.entries, since);
    const listed = sumOf(data.entries, (entry: any) => entry.duration_seconds);
    equal(data.totals.duration_seconds, listed, 'the total');
    outcome.seen.add(isAllTime ? 'a complete all-time answer' : 'a complete answer');
    return answer;
  });
}

/** Gives the error, if there is one. */
export function forceSync(run: Run, slot: number, dates: Dates) {
  run.note(`instance ${slot} syncs ${dates.start_date} to ${dates.end_date} by force`);
  return run.use(slot, async (instance) => {
    const { error } = await instance.call(syncRange, { ...dates, force: 'true' });
    expectKnown(error);
    return error;
  });
}

/**
 * Every value that reaches Fibery must be a total that the entries could have had within the TTL. So must every value
 * that a run without a failure leaves there.
 */
export function writeBack(run: Run) {
  const { clock, fibery, tasks, truth, hasJumped, latestTime } = run.world;
  run.note('hours are written back');
  return run.use(WRITER, async (instance) => {
    const since = Math.min(clock.now(), latestTime()) - TTL_SECONDS * 1000;
    const before = fibery.commands.length;
    const { data, error } = await instance.call(writeBackHours, { apply: 'true' });
    const updates = fibery.commands.slice(before).filter(({ command }) => command === 'fibery.entity/update');
    run.note(`write-back: ${error?.message ?? `${updates.length} written`}`);
    expectKnown(error);
    const isWhole = !error && data.changes.every(({ status }: any) => status !== 'failed');

    for (const task of tasks) {
      const sent = updates.filter(({ args }) => args.entity['fibery/id'] === task.uuid);
      const values = sent.map(({ args }) => args.entity[`Scrum/${HOURS_FIELD}`]);
      if (isWhole) values.push(fibery.valueOf(task, HOURS_FIELD) ?? 0);
      if (values.length === 0) continue;
      const allowed = new Set([...truth.totalsOf(`fibery:scrum/task/${task.id}`, since, !hasJumped())].map(toHours));
      for (const value of values) {
        const wanted = [...allowed].slice(0, 8).join(' or ');
        ok(allowed.has(Number(value)), `${value} hours were written to task ${task.id}, which has ${wanted}`);
      }
    }
    return { written: updates.length, isWhole, isClockWrong: WRONG_CLOCK.test(error?.message ?? '') };
  });
}
