import type { Test } from 'tap';
import type { NewEntry } from '../../fakes/toggl-data.js';
import { entryEvent, SECRET, signed } from '../../fakes/toggl-webhooks.js';
import { isReport, type TogglOptions } from '../../fakes/toggl.js';
import { setUp, type Env, type TestApp } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';

export async function entriesOf(api: TestApp, range: object = WEEK) {
  return (await api.get('entries', { ...range, limit: 10_000 })).data.entries as any[];
}

/** An app with a secret, and ways to change Toggl that each give the event that Toggl would send. */
export async function withReceiver(t: Test, options: { env?: Env; toggl?: TogglOptions } = {}) {
  const world = await setUp(t, { ...options, env: { TOGGL_WEBHOOK_SECRET: SECRET, ...options.env } });
  const { api, toggl, clock } = world;
  const send = (event: object, secret?: string) =>
    api.request({ method: 'POST', url: '/webhooks/toggl', ...signed(event, clock.now(), secret) });

  return {
    ...world,
    send,
    create: (entry: NewEntry) => entryEvent('created', toggl.add(entry), clock.now()),
    update: (id: number, changes: Partial<NewEntry>) => entryEvent('updated', toggl.edit(id, changes), clock.now()),
    remove: (id: number) => {
      const event = entryEvent('deleted', toggl.entries.get(id)!, clock.now());
      toggl.remove(id);
      return event;
    },
    sync: () => api.post('sync', { ...WEEK, force: true }),
    /** `2026-10-05 100` for each entry of the week. */
    week: async () => (await entriesOf(api)).map((entry) => `${entry.day} ${entry.duration_seconds}`),
    /** Runs `work` after Toggl has read the next page, and before it arrives. */
    duringFetch: (work: () => Promise<unknown>) => {
      toggl.intercept(async (request, proceed) => {
        const reply = await proceed();
        if (!isReport(request)) return reply;
        toggl.intercept();
        await work();
        return reply;
      });
    },
  };
}
