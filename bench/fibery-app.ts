import { statSync } from 'node:fs';
import { cpus, loadavg } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import { team } from '../test/fakes/toggl-data.js';
import { startToggl } from '../test/fakes/toggl.js';
import { MAIN, startServer } from './processes.js';
import { coldSync } from './sync.js';
import { buildWorkspace } from './workspace.js';

const KEY = 'a-key-for-the-benchmark';
const TYPES = ['entity', 'weeklyTotal', 'timeEntry'];

async function fillDatabase() {
  const workspace = await buildWorkspace();
  return coldSync(workspace).finally(() => workspace.toggl.close());
}

/** Asks for `/health` over and over. The function that it returns gives the longest wait. */
function watchHealth(url: string) {
  const done = new AbortController();
  const longest = (async () => {
    let worst = 0;
    while (!done.signal.aborted) {
      const began = performance.now();
      await (await fetch(`${url}/health`)).text();
      worst = Math.max(worst, performance.now() - began);
      await setTimeout(20);
    }
    return worst;
  })();
  return () => (done.abort(), longest);
}

async function sync(url: string, requestedType: string, lastSynchronizedAt: string | null) {
  const [stopWatching, began] = [watchHealth(url), performance.now()];
  let [rows, pages] = [0, 0];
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
    [rows, pages] = [rows + page.items.length, pages + 1];
  } while (page.pagination.hasNext);
  const seconds = ((performance.now() - began) / 1000).toFixed(1);
  const outcome = `${rows} rows in ${pages} pages, ${seconds} s; longest /health ${Math.round(await stopWatching())} ms`;
  console.log(`${requestedType}, ${page.synchronizationType}: ${outcome}; load ${loadavg()[0]?.toFixed(1)}`);
}

console.log(`Node ${process.versions.node}, ${cpus().length} × ${cpus()[0]?.model}`);
const { env, range } = await fillDatabase();
globalThis.gc?.();
const megabytes = () => Math.round(statSync(env.HOURBRIDGE_DB!).size / 1e6);
const before = megabytes();

// The days since the workspace's last are empty, and still have to be fetched.
const toggl = await startToggl({ users: team(200) });
const settings = { TOGGL_BASE_URL: toggl.url, HOURBRIDGE_API_KEY: KEY, HOURBRIDGE_HISTORY_START: range.start };
const server = await startServer(MAIN, ['serve'], { ...env, ...settings });
for (const type of TYPES) {
  await sync(server.url, type, null);
  await sync(server.url, type, new Date().toISOString());
}
const { peakMb } = await server.stop();
await toggl.close();
console.log(`Database ${before} MB before, ${megabytes()} MB after; peak memory ${Math.round(peakMb)} MB`);
