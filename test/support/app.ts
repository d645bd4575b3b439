import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { InjectOptions } from 'fastify';
import type { Test } from 'tap';
import { createApp, type AppOptions } from '../../src/app.js';
import { loadConfig } from '../../src/config.js';
import { createLogger } from '../../src/core/log.js';
import { createServer } from '../../src/server.js';
import { ADMIN_TOKEN } from '../fakes/toggl-data.js';
import { startToggl, type TogglOptions } from '../fakes/toggl.js';
import { testClock, type TestClock } from './clock.js';

export type Env = Record<string, string | undefined>;

export function tempFolder(t: Test) {
  const folder = mkdtempSync(join(tmpdir(), 'hourbridge-test-'));
  t.teardown(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Settings for a new database and a fake Toggl, with the throttle off. */
export function togglEnv(t: Test, toggl: { url: string }, more: Env = {}): Env {
  return {
    TOGGL_API_TOKEN: ADMIN_TOKEN,
    TOGGL_BASE_URL: toggl.url,
    TOGGL_REQUESTS_PER_SECOND: '100000',
    HOURBRIDGE_DB: join(tempFolder(t), 'hourbridge.db'),
    HOURBRIDGE_REFRESH_DAYS: '0',
    ...more,
  };
}

export type TestApp = Awaited<ReturnType<typeof startApp>>;

/** The real app and its HTTP server, in this process. Requests go through Fastify's `inject`. */
export async function startApp(t: Test, env: Env, options: AppOptions = {}) {
  const config = loadConfig({ env: { LOG_LEVEL: 'trace', ...env }, envFile: null });
  const logs: string[] = [];
  const app = await createApp(config, {
    log: createLogger(config, { write: (line) => void logs.push(line) }),
    ...options,
  });
  const server = await createServer(app);
  let closed: Promise<void> | undefined;
  const close = () => (closed ??= server.close().then(() => app.close()));
  t.teardown(close);

  async function request(options: InjectOptions) {
    const { statusCode: status, headers, body: text, rawPayload: bytes } = await server.inject(options);
    const body: any = String(headers['content-type']).includes('json') && text ? JSON.parse(text) : undefined;
    return { status, headers, text, bytes, body, data: body?.data, metadata: body?.metadata, error: body?.error };
  }
  // A path without a leading slash is under /api/v1.
  const urlOf = (path: string) => (path.startsWith('/') ? path : `/api/v1/${path}`);
  type Headers = Record<string, string>;

  return {
    app,
    server,
    logs,
    close,
    request,
    get: (path: string, query: Record<string, unknown> = {}, headers: Headers = {}) =>
      request({
        url: urlOf(path),
        query: Object.fromEntries(Object.entries(query).map(([name, value]) => [name, String(value)])),
        headers,
      }),
    post: (path: string, payload: object = {}, headers: Headers = {}) =>
      request({ method: 'POST', url: urlOf(path), payload, headers }),
    delete: (path: string, headers: Headers = {}) => request({ method: 'DELETE', url: urlOf(path), headers }),
  };
}

export async function fakeToggl(t: Test, options: TogglOptions = {}) {
  const toggl = await startToggl(options);
  t.teardown(() => toggl.close());
  return toggl;
}

/** The usual set-up: an app on a fake Toggl, both on a test clock. */
export async function setUp(t: Test, { env: more, toggl: options }: { env?: Env; toggl?: TogglOptions } = {}) {
  const clock = testClock();
  const toggl = await fakeToggl(t, { now: clock.now, ...options });
  const env = togglEnv(t, toggl, more);
  return { clock, toggl, env, api: await startApp(t, env, { clock }) };
}

/** Stores exactly these days, with none of the neighbours that a read usually takes along. */
export async function syncOnly(t: Test, env: Env, clock: TestClock, dates: { start_date: string; end_date: string }) {
  const api = await startApp(t, { ...env, TOGGL_WINDOW_DAYS: '1' }, { clock });
  await api.post('sync', dates);
  await api.close();
}
