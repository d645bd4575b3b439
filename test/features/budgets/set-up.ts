import type { Test } from 'tap';
import type { Env, TestApp } from '../../support/app.js';
import { setUpDigest } from '../digest/set-up.js';

export const HOUR = 3600;
export const WEBSITE = 2001;
export const OLD_APP = 2002;

/** It is Monday 12 October, and the history starts on 1 August. */
export async function setUpBudgets(t: Test, parts: Parameters<typeof setUpDigest>[1] = [], env: Env = {}) {
  const made = await setUpDigest(t, parts, { env: { HOURBRIDGE_HISTORY_START: '2026-08-01', ...env } });
  const { api, toggl, clock } = made;

  /** Ana's billable time on the Website, unless told otherwise. */
  const track = (start: string, hours: number, more: object = {}) =>
    toggl.add({ start, seconds: hours * HOUR, projectId: WEBSITE, billable: true, ...more });

  async function set(input: object, headers?: Record<string, string>): Promise<string> {
    const { data, error } = await api.post('budgets', input, headers);
    if (error) throw new Error(error.message);
    return data.id;
  }

  /** What `serve` does once the stored days have expired. */
  async function check({ app }: TestApp = api) {
    clock.advance(2 * HOUR);
    await app.jobs.find(({ name }) => name === 'budget-alerts')?.run();
  }

  return { ...made, track, set, check };
}
