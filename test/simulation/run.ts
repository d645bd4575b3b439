import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { seeded } from '../../src/engine/sources/demo/random.js';
import type { App } from '../../src/surfaces/operations/services.js';
import { ADMIN_TOKEN } from '../fakes/toggl-data.js';
import { SECRET } from '../fakes/toggl-webhooks.js';
import { startInstance, type Instance } from './instance.js';
import { startWorld } from './world.js';

export const TTL_SECONDS = 600;
export const HOURS_FIELD = 'Tracked Hours';
/** The slot of the instance that has Fibery. It always waits, so that its look-ups never run beside a fetch. */
export const WRITER = 2;

export type Sighting =
  | 'a complete answer'
  | 'a complete all-time answer'
  | 'days renewed by the probes'
  | 'hours written during the faults'
  | 'a blank reply held'
  | 'an entry re-dated between pages'
  | 'a fetch overtaken'
  | 'a write refused for the clock'
  | "the profile's quota spent"
  | 'one bare refusal';

export interface Outcome {
  trace: string[];
  seen: Set<Sighting>;
  failure?: string;
}

export type Run = Awaited<ReturnType<typeof startRun>>;

/** One seed's world, and three instances on one database. */
export async function startRun(seed: number, plant?: (app: App) => void) {
  const random = seeded(seed);
  const outcome: Outcome = { trace: [], seen: new Set() };
  /** The instances that are at work, outermost first. */
  const fetching: number[] = [];
  const note = (line: string) => void outcome.trace.push('  '.repeat(fetching.length) + line);
  const windowDays = random.pick([364, 364, 364, 364, 4, 1]);
  const world = await startWorld(random, windowDays === 364 ? random.pick([10, 40]) : 10, note);
  const folder = mkdtempSync(join(tmpdir(), 'hourbridge-simulation-'));
  const env = {
    TOGGL_API_TOKEN: ADMIN_TOKEN,
    TOGGL_BASE_URL: world.toggl.url,
    TOGGL_REQUESTS_PER_SECOND: '100000',
    TOGGL_BACKOFF_SECONDS: '5',
    TOGGL_WINDOW_DAYS: String(windowDays),
    TOGGL_WEBHOOK_SECRET: SECRET,
    HOURBRIDGE_DB: join(folder, 'hourbridge.db'),
    HOURBRIDGE_CACHE_TTL_SECONDS: String(TTL_SECONDS),
  };
  const writing = { ...world.fibery.env, HOURBRIDGE_ALLOW_WRITES: 'true', FIBERY_HOURS_FIELD: HOURS_FIELD };

  async function start(slot: number) {
    const instance = await startInstance(slot === WRITER ? { ...env, ...writing } : env, world.clock, {
      http: slot === 0 && seed % 20 === 0,
      patient: slot === WRITER || random.chance(0.25),
    });
    plant?.(instance.app);
    return instance;
  }
  const instances: Promise<Instance>[] = [];
  for (const slot of [0, 1, WRITER]) await (instances[slot] = start(slot));

  return {
    random,
    world,
    windowDays,
    outcome,
    fetching,
    instances,
    note,
    /** What an incident has changed about the usual course. */
    conditions: {
      edits: true,
      faults: true,
      /** Runs while Toggl holds a page, instead of whatever else would happen then. */
      onPage: undefined as (() => void | Promise<void>) | undefined,
      /** When our clock was first set days ahead. The days that were fetched then bear a time that says nothing. */
      aheadSince: Infinity,
      wrongClocks: 0,
    },

    restart(slot: number) {
      note(`instance ${slot} restarts`);
      return (instances[slot] = instances[slot]!.then((old) => old.close()).then(() => start(slot)));
    },

    /** Runs `work` on an instance, and then whatever fetch it has left going. */
    async use<T>(slot: number, work: (instance: Instance) => Promise<T>) {
      const instance = await instances[slot]!;
      fetching.push(slot);
      try {
        return await work(instance);
      } finally {
        await instance.app.sharedTasks.idle();
        const { db } = (await instances[slot]!).app;
        if (db.get('SELECT 1 FROM days WHERE fetched_at <> read_at')) outcome.seen.add('days renewed by the probes');
        fetching.pop();
      }
    },

    async close() {
      for (const instance of instances) await (await instance).close();
      await world.close();
      rmSync(folder, { recursive: true });
    },
  };
}
