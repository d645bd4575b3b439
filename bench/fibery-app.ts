import { team } from '../test/fakes/toggl-data.js';
import { startToggl } from '../test/fakes/toggl.js';
import { median, printAtMost } from './measure.js';
import { MAIN, startServer } from './processes.js';
import type { Synced } from './sync.js';

const KEY = 'a-key-for-the-benchmark';
const TYPES = ['entity', 'weeklyTotal', 'timeEntry'];

/** Milliseconds for all the pages of one type. */
async function sync(url: string, requestedType: string, lastSynchronizedAt: string | null) {
  const began = performance.now();
  let page: any;
  do {
    const pagination = page?.pagination.nextPageConfig;
    const response = await fetch(`${url}/fibery/api/v1/synchronizer/data`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ requestedType, types: TYPES, account: { key: KEY }, lastSynchronizedAt, pagination }),
    });
    page = await response.json();
    if (!response.ok) throw new Error(page.message);
    if (lastSynchronizedAt && page.items.length > 0) throw new Error('A delta with no changes had rows.');
  } while (page.pagination.hasNext);
  return performance.now() - began;
}

export async function benchFiberyApp({ env, range }: Synced) {
  // The days since the workspace's last are empty, and still have to be fetched.
  const toggl = await startToggl({ users: team(200), quota: 1_000_000 });
  const settings = { TOGGL_BASE_URL: toggl.url, HOURBRIDGE_API_KEY: KEY, HOURBRIDGE_HISTORY_START: range.start };
  const server = await startServer(MAIN, ['serve'], { ...env, ...settings });
  await sync(server.url, 'person', null);
  for (const type of TYPES) {
    const full = await sync(server.url, type, null);
    const deltas = [];
    while (deltas.length < 3) deltas.push(await sync(server.url, type, new Date().toISOString()));
    printAtMost(`A Fibery delta of \`${type}\` with no changes`, median(deltas), full, 'ms', 0.05);
  }
  await server.stop();
  await toggl.close();
}
