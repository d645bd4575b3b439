import type { Test } from 'tap';
import { fakeFibery, type FiberyOptions } from '../../../fakes/fibery.js';
import { fakeToggl, startApp, togglEnv, type Env, type TestApp } from '../../../support/app.js';
import { testClock, WEEK } from '../../../support/clock.js';

/** The real app on a fake Toggl and a fake Fibery, all on one test clock. */
export async function setUpFibery(t: Test, more: Env = {}, options: FiberyOptions = {}) {
  const clock = testClock();
  const toggl = await fakeToggl(t, { now: clock.now });
  const fibery = await fakeFibery(t, { now: clock.now, ...options });
  const env = togglEnv(t, toggl, { ...fibery.env, ...more });
  return {
    clock,
    toggl,
    fibery,
    env,
    api: await startApp(t, env, { clock }),
    /** Another process on the same database. */
    restart: (changed: Env = {}) => startApp(t, { ...env, ...changed }, { clock }),
    track: (description: string, seconds = 100, start = '2026-10-06') => toggl.add({ description, seconds, start }),
  };
}

/** Seconds and entities by key. Time on no entity is under `none`. */
export async function report(api: TestApp, dimension = 'entity', query: object = WEEK) {
  const { data, metadata } = await api.get('reports/summary', { ...query, group_by: dimension, limit: 1000 });
  const by = (valueOf: (row: any) => any) =>
    Object.fromEntries(data.rows.map((row: any) => [row[dimension]?.key ?? 'none', valueOf(row)]));
  return {
    seconds: by((row) => row.duration_seconds),
    entities: by((row) => row[dimension]),
    total: data.totals.duration_seconds as number,
    warnings: metadata.warnings as string[],
  };
}

export const WRITES = {
  HOURBRIDGE_ALLOW_WRITES: 'true',
  FIBERY_HOURS_FIELD: 'Tracked Hours',
  HOURBRIDGE_HISTORY_START: '2026-09-01',
};

/** Hours by entity key, over the whole history. */
export async function hoursByKey(api: TestApp, more: object = {}, dimension = 'entity') {
  const { data } = await api.get('reports/summary', { period: 'all-time', group_by: dimension, ...more });
  return Object.fromEntries(data.rows.map((row: any) => [row[dimension]?.key ?? 'unmatched', row.duration_hours]));
}
