import { equal, ok } from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { sumOf } from '../../src/core/collections.js';
import { addDays } from '../../src/core/days.js';
import { seeded } from '../../src/engine/sources/demo/random.js';
import { getTimeReport } from '../../src/features/reports/operations/get-time-report.js';
import { listTimeEntries } from '../../src/features/reports/operations/list-time-entries.js';
import { syncRange } from '../../src/features/sync/operations/sync-range.js';
import type { App } from '../../src/surfaces/operations/services.js';
import { ADMIN_TOKEN } from '../fakes/toggl-data.js';
import { SECRET } from '../fakes/toggl-webhooks.js';
import { isReport } from '../fakes/toggl.js';
import { startInstance, type Instance } from './instance.js';
import type { Dates } from './truth.js';
import { DAYS, startWorld } from './world.js';

const STEPS = 30;
const TTL_SECONDS = 600;
const EXPECTED_ERRORS = ['RATE_LIMITED', 'API_ERROR', 'INCOMPLETE_RANGE'];

export interface Outcome {
  trace: string[];
  /** How many complete answers were compared with the truth while the faults went on. */
  checked: number;
  failure?: string;
}

/**
 * Runs one seed. Things interleave by nesting: while Toggl holds one instance's request, the world and the other
 * instance go on. Only one thing moves at a time, so a seed gives the same run on any machine.
 */
export async function runSchedule(seed: number, plant?: (app: App) => void): Promise<Outcome> {
  const random = seeded(seed);
  const outcome: Outcome = { trace: [], checked: 0 };
  const fetching: number[] = [];
  const note = (line: string) => void outcome.trace.push('  '.repeat(fetching.length) + line);
  const world = await startWorld(random, note);
  const { clock, toggl, truth } = world;
  const folder = mkdtempSync(join(tmpdir(), 'hourbridge-simulation-'));
  const env = {
    TOGGL_API_TOKEN: ADMIN_TOKEN,
    TOGGL_BASE_URL: toggl.url,
    TOGGL_REQUESTS_PER_SECOND: '100000',
    TOGGL_BACKOFF_SECONDS: '5',
    TOGGL_WINDOW_DAYS: random.pick(['364', '364', '364', '4', '1']),
    TOGGL_WEBHOOK_SECRET: SECRET,
    HOURBRIDGE_DB: join(folder, 'hourbridge.db'),
    HOURBRIDGE_CACHE_TTL_SECONDS: String(TTL_SECONDS),
  };
  const [faultRate, jumps] = [random.pick([0, 0.05, 0.15]), random.chance(0.3)];
  const busyness = random.pick([0.1, 0.3, 0.6]);

  async function start(slot: number) {
    const instance = await startInstance(env, clock, {
      http: slot === 0 && seed % 20 === 0,
      patient: random.chance(0.25),
    });
    plant?.(instance.app);
    return instance;
  }
  const instances: Promise<Instance>[] = [];
  for (const slot of [0, 1]) await (instances[slot] = start(slot));

  function restart(slot: number) {
    note(`instance ${slot} restarts`);
    return (instances[slot] = instances[slot]!.then((old) => old.close()).then(() => start(slot)));
  }

  /** Runs `work` on an instance, and then whatever fetch it has left going. */
  async function use(slot: number, work: (instance: Instance) => Promise<void>) {
    const instance = await instances[slot]!;
    fetching.push(slot);
    try {
      await work(instance);
    } finally {
      await instance.app.sharedTasks.idle();
      await instances[slot];
      fetching.pop();
    }
  }

  function expectKnown(error: any) {
    ok(!error || EXPECTED_ERRORS.includes(error.code), `unexpected ${JSON.stringify(error)}`);
  }

  async function report(instance: Instance, dates: Dates) {
    const askedAt = clock.now();
    const { data, metadata, error } = await instance.call(listTimeEntries, { ...dates, limit: '1000' });
    note(
      `${dates.start_date} to ${dates.end_date}: ${error?.code ?? `${data.totals.entries} entries, stale ${metadata.stale}`}`,
    );
    expectKnown(error);
    if (error) return;
    const fetchedAt = Date.parse(metadata.fetched_at);
    ok(metadata.complete, 'an answer with missing days, though none was allowed');
    ok(metadata.stale || fetchedAt + 1000 > askedAt - TTL_SECONDS * 1000, 'expired days pass as fresh');
    truth.check(data.entries, dates, fetchedAt, !metadata.stale && !world.hasJumped());
    equal(
      data.totals.duration_seconds,
      sumOf(data.entries, (entry: any) => entry.duration_seconds),
      'the total',
    );
    outcome.checked++;
  }

  async function ask(slot: number) {
    const first = random.pick([0, random.between(0, DAYS.days - 1)]);
    const last = random.pick([DAYS.days - 1, random.between(first, DAYS.days - 1)]);
    const dates = { start_date: addDays(DAYS.from, first), end_date: addDays(DAYS.from, last) };
    const force = random.chance(0.4);
    note(`instance ${slot} ${force ? 'syncs by force' : 'is asked'}`);
    await use(slot, async (instance) => {
      if (force) expectKnown((await instance.call(syncRange, { ...dates, force: 'true' })).error);
      else await report(instance, dates);
    });
    await use(slot, (instance) => report(instance, dates));
  }

  async function deliver() {
    const delivery = world.nextDelivery();
    if (delivery) await (await random.pick(instances)).deliver(delivery);
  }

  async function act(kind: string, slot: number) {
    if (kind === 'edit' || kind === 'edit and event') world.edit();
    if (kind === 'event' || kind === 'edit and event') await deliver();
    if (kind === 'ask') await ask(slot);
    if (kind === 'restart') await restart(slot);
    if (kind === 'time') world.passTime(random.pick([1, 25, 25, 200, TTL_SECONDS]));
    if (kind === 'jump' && jumps) world.jumpClock(random.pick([-3600, -60, -3, 60, 3600]));
  }

  /** What happens while Toggl holds a request. */
  async function meanwhile(isPage: boolean) {
    const slot = fetching.at(-1)!;
    const [own, other] = await Promise.all([instances[slot]!, instances[1 - slot]!]);
    // A waiting caller looks round on a real timer, and what would make it act then has no place in a replayable run.
    const kinds = own.patient
      ? ['edit', 'time']
      : ['edit', 'edit', 'event', 'edit and event', 'edit and event', 'edit and event', 'time', 'jump'];
    while (random.chance(busyness)) await act(random.pick(kinds), slot);
    if (isPage && fetching.length === 1 && !own.patient && !other.patient && random.chance(0.05)) {
      // Sometimes for so long that the other takes this one for dead.
      if (random.chance(0.7)) world.passTime(25);
      if (random.chance(0.7)) world.edit();
      await ask(1 - slot);
    }
  }

  const failed = (error: unknown) => void (outcome.failure ??= error instanceof Error ? error.message : String(error));
  toggl.intercept(async (request, proceed) => {
    const slot = fetching.at(-1)!;
    const { start_date: from, end_date: to, first_row_number: row = 1 } = request.json ?? {};
    note(isReport(request) ? `page of ${from} to ${to} from row ${row}` : request.path);
    const reply = await proceed();
    await meanwhile(isReport(request)).catch(failed);
    if (!(await instances[slot]!).patient && random.chance(0.01)) await restart(slot).catch(failed);
    else {
      const fault = world.nextFault(faultRate);
      if (fault) return fault.fault ? { ...reply, ...fault } : fault;
    }
    return reply;
  });

  /** Once the faults have stopped and the TTL has passed, both instances give the truth to the second. */
  async function converge() {
    toggl.intercept();
    world.passTime(Math.max(0, (world.latestTime() - clock.now()) / 1000) + TTL_SECONDS);
    const dates = { start_date: DAYS.from, end_date: addDays(DAYS.from, DAYS.days - 1) };
    for (const slot of [0, 1]) {
      for (let tries = 1, answer: any; answer?.metadata?.stale !== false; tries++) {
        ok(tries <= 6, `no fresh answer comes: ${JSON.stringify(answer?.error ?? answer?.metadata)}`);
        if (tries > 2) world.passTime(150);
        await use(
          slot,
          async (instance) => void (answer = await instance.call(getTimeReport, { ...dates, group_by: 'user' })),
        );
        if (answer.metadata?.stale !== false) continue;
        equal(
          answer.data.totals.duration_seconds,
          toggl.secondsBetween(dates.start_date, dates.end_date),
          'the final total',
        );
        const { data } = await (await instances[slot]!).call(listTimeEntries, { ...dates, limit: '1000' });
        truth.check(data.entries, dates, Infinity, false);
      }
    }
  }

  try {
    const kinds = ['edit', 'edit', 'edit', 'edit', 'event', 'event', 'event', 'event', 'ask', 'ask', 'time', 'jump'];
    for (let step = 0; step < STEPS && !outcome.failure; step++) {
      await act(random.chance(0.02) ? 'restart' : random.pick(kinds), random.between(0, 1));
    }
    if (!outcome.failure) await converge();
  } catch (error) {
    failed(error);
  } finally {
    for (const instance of instances) await (await instance).close();
    await toggl.close();
    rmSync(folder, { recursive: true });
  }
  return outcome;
}
