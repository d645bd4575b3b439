import type { Test } from 'tap';
import type { NewEntry } from '../../fakes/toggl-data.js';
import { setUp, type TestApp } from '../../support/app.js';
import { WEBSITE } from '../../engine/reports/money/set-up.js';
import { ADMIN_KEY, bearer } from '../access/visitor.js';

export const SEPTEMBER = { period: '2026-09' };
export const BOOKS = 'Example Books';
export const HOUR = 3600;
export const ADMIN = bearer(ADMIN_KEY);
export const WITH_KEY = { HOURBRIDGE_API_KEY: ADMIN_KEY };

/** The website is billed at €60 an hour. `later` lets the TTL pass. */
export async function billing(t: Test, options: Parameters<typeof setUp>[1] = {}) {
  const world = await setUp(t, options);
  world.toggl.rates.set(WEBSITE, { cents: 6000, currency: 'EUR' });
  return {
    ...world,
    bill: (entry: Partial<NewEntry> = {}) =>
      world.toggl.add({ start: '2026-09-10', seconds: HOUR, billable: true, projectId: WEBSITE, ...entry }),
    later: () => world.clock.advance(HOUR + 1),
  };
}

export const keyFor = async (api: TestApp, input: object) =>
  bearer((await api.post('keys', { name: 'Test', ...input }, ADMIN)).data.key);

export const changesIn = ({ changes }: any) =>
  changes.map(({ kind, id, fields }: any) => [kind, Number(id), ...fields]);

export const postForm = (api: TestApp, url: string, fields: Record<string, string> = {}) =>
  api.request({
    method: 'POST',
    url,
    payload: new URLSearchParams(fields).toString(),
    headers: { 'content-type': 'application/x-www-form-urlencoded' },
  });
