import { equal, ok } from 'node:assert/strict';
import { addDays, daysBetween } from '../../src/core/days.js';
import { toHours } from '../../src/core/durations.js';
import { getTimeReport } from '../../src/features/reports/operations/get-time-report.js';
import type { App } from '../../src/surfaces/operations/services.js';
import type { FakeRequest } from '../fakes/http.js';
import { isChangeProbe, isRead, isReport, isTotals } from '../fakes/toggl.js';
import { INCIDENTS } from './incidents.js';
import { ALL_TIME, forceSync, report, writeBack } from './questions.js';
import { HOURS_FIELD, startRun, TTL_SECONDS, WRITER, type Outcome, type Run } from './run.js';

const STEPS = 30;
const KINDS = [
  ...['edit', 'edit', 'edit', 'edit', 'edit', 'event', 'event', 'event', 'event', 'event'],
  ...['ask', 'ask', 'ask all-time', 'write back', 'time', 'time', 'jump'],
];

function describe(request: FakeRequest) {
  const { start_date: from, end_date: to, first_row_number: row = 1 } = request.json ?? {};
  if (isTotals(request)) return `totals of ${from} to ${to}`;
  if (!isReport(request)) return request.path;
  return `${isChangeProbe(request) ? 'changes' : isRead(request) ? 'page' : 'search'} of ${from} to ${to} from row ${row}`;
}

/** Once the faults have stopped and the TTL has passed, every instance gives the truth to the second, and so does Fibery. */
async function converge(run: Run) {
  const { world } = run;
  const { clock, toggl, truth, dates, fibery } = world;
  Object.assign(run.conditions, { edits: false, faults: false });
  world.alignClocks();
  world.passTime(Math.max(0, (world.latestTime() - clock.now()) / 1000) + TTL_SECONDS + 1);

  for (const [slot, asked] of [
    [0, dates],
    [1, dates],
    [WRITER, ALL_TIME],
  ] as const) {
    for (let tries = 1; ; tries++) {
      const { data, metadata, error } = await report(run, slot, asked);
      if (metadata?.complete && !metadata.stale) {
        truth.check(data.entries, dates, Infinity, false);
        break;
      }
      ok(tries < 8, `no fresh answer comes: ${JSON.stringify(error ?? metadata)}`);
      if (tries > 1) world.passTime(150);
    }
    const { data } = await run.use(slot, (instance) => instance.call(getTimeReport, { ...asked, group_by: 'user' }));
    equal(data.totals.duration_seconds, toggl.secondsBetween(dates.start_date, dates.end_date), 'the final total');
  }

  for (let tries = 1; !(await writeBack(run)).isWhole; tries++) {
    ok(tries < 8, 'write-back never goes through');
    world.passTime(150);
  }
  for (const task of world.tasks) {
    const [seconds = 0] = truth.totalsOf(`fibery:scrum/task/${task.id}`, Infinity, false);
    equal(Number(fibery.valueOf(task, HOURS_FIELD)), toHours(seconds), `the final total of task ${task.id}`);
  }
}

/**
 * Runs one seed. Things interleave by nesting: while Toggl holds one instance's request, the world and another
 * instance go on. Only one thing moves at a time, so a seed gives the same run on any machine.
 */
export async function runSchedule(seed: number, plant?: (app: App) => void): Promise<Outcome> {
  const run = await startRun(seed, plant);
  const { random, world, outcome, fetching, instances, conditions, note } = run;
  const [faultRate, jumps] = [random.pick([0, 0.05, 0.15]), random.chance(0.3)];
  const [busyness, takeovers] = [random.pick([0.1, 0.3, 0.6]), random.pick([0.03, 0.15])];
  const incidents = Object.values(INCIDENTS).filter((incident) => jumps || incident !== INCIDENTS.wrongClock);

  async function ask(slot: number) {
    const { start_date: from, end_date: to } = world.dates;
    const length = daysBetween(from, to);
    const first = random.pick([0, random.between(0, length)]);
    const last = random.pick([length, random.between(first, length)]);
    const dates = { start_date: addDays(from, first), end_date: addDays(from, last) };
    await (random.chance(0.4) ? forceSync(run, slot, dates) : report(run, slot, dates));
    await report(run, slot, dates);
  }

  /** An instance that does not wait fetches one step of the history for each question. */
  async function askAllTime(slot: number) {
    for (let tries = 0; tries < 4; tries++) {
      const { metadata } = await report(run, slot, ALL_TIME);
      if (metadata?.complete && !metadata.stale) return;
    }
  }

  async function deliver() {
    const delivery = world.nextDelivery();
    if (delivery) await (await instances[random.between(0, 1)]!).deliver(delivery);
  }

  async function act(kind: string, slot: number) {
    if (kind === 'edit' && conditions.edits && random.chance(0.04)) world.renameTag();
    else if (kind.startsWith('edit') && conditions.edits) world.edit();
    if (kind.endsWith('event')) await deliver();
    if (kind === 'ask') await ask(slot);
    if (kind === 'ask all-time') await askAllTime(slot);
    if (kind === 'write back' && (await writeBack(run)).written > 0)
      outcome.seen.add('hours written during the faults');
    if (kind === 'incident') await random.pick(incidents)(run);
    if (kind === 'restart') await run.restart(slot);
    if (kind === 'time') world.passTime(random.pick([1, 25, 25, 200, TTL_SECONDS]));
    if (kind === 'expiry') world.passTime(TTL_SECONDS);
    if (kind === 'jump' && jumps) world.jumpClock(random.pick([-3600, -60, -3, 60, 3600]));
  }

  /** What happens while Toggl holds a request. */
  async function meanwhile(isPage: boolean) {
    const slot = fetching.at(-1)!;
    const { patient } = await instances[slot]!;
    // A waiting caller looks round on a real timer, and what would make it act then has no place in a replayable run.
    const kinds = patient
      ? ['edit', 'edit', 'edit', 'time']
      : ['edit', 'edit', 'event', 'edit and event', 'edit and event', 'edit and event', 'time', 'jump'];
    while (random.chance(busyness)) await act(random.pick(kinds), slot);
    if (!isPage || fetching.length > 1 || patient || (await instances[1 - slot]!).patient) return;
    if (!conditions.edits || !random.chance(takeovers)) return;
    // Sometimes for so long that the other takes this one for dead.
    if (random.chance(0.7)) world.passTime(25);
    while (random.chance(0.7)) world.edit();
    await ask(1 - slot);
  }

  const failed = (error: unknown) => void (outcome.failure ??= error instanceof Error ? error.message : String(error));
  world.toggl.intercept(async (request, proceed) => {
    const slot = fetching.at(-1)!;
    note(describe(request));
    const reply = await proceed();
    if (conditions.faults) {
      await meanwhile(isReport(request) || isTotals(request)).catch(failed);
      if (!(await instances[slot]!).patient && random.chance(0.01)) return run.restart(slot).then(() => reply);
    } else if (isRead(request)) await Promise.resolve(conditions.onPage?.()).catch(failed);
    const fault = world.nextFault(request, conditions.faults ? faultRate : 0);
    return fault && !fault.fault ? fault : { ...reply, ...fault };
  });

  try {
    for (let step = 0; step < STEPS && !outcome.failure; step++) {
      const rare =
        random.chance(0.12) && random.pick(['restart', 'incident', 'incident', 'incident', 'expiry', 'expiry']);
      await act(rare || random.pick(KINDS), random.between(0, 1));
    }
    if (!outcome.failure) await converge(run);
  } catch (error) {
    failed(error);
  } finally {
    await run.close();
  }
  return outcome;
}
