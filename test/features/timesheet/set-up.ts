import type { Test } from 'tap';
import type { TogglOptions } from '../../fakes/toggl.js';
import { ANA, BEN } from '../../fakes/toggl-data.js';
import { setUp, type Env, type TestApp } from '../../support/app.js';

export const HOUR = 3600;
export const LAST_WEEK = { period: 'last-week' };

/** An entry on each day from Monday 5 October, of these hours. */
export const week = (user: number, hours: number[], more: object = {}) =>
  hours.flatMap((one, index) =>
    one ? { user, start: `2026-10-0${5 + index}T09:00`, seconds: one * HOUR, ...more } : [],
  );

/** Forty hours are expected. Ana is two short on Tuesday and has no Thursday, Ben starts on Wednesday, and Cho never tracks. */
export async function smallTeam(t: Test, env: Env = {}, toggl?: TogglOptions) {
  const all = await setUp(t, { env: { HOURBRIDGE_WEEKLY_HOURS: '40', ...env }, toggl });
  all.toggl.addAll([...week(ANA, [10, 6, 8, 0, 8]), ...week(BEN, [0, 0, 8, 8, 7])]);
  return all;
}

export async function sheetOf(api: TestApp, query: Record<string, unknown> = LAST_WEEK, headers = {}) {
  const { data, metadata, error } = await api.get('reports/timesheet', query, headers);
  if (error) throw new Error(error.message);
  const rowOf = (id: number) => data.people.find(({ user }: any) => user.id === String(id));
  return {
    data,
    metadata,
    /** Tracked, expected and missing hours, by first name. */
    hours: Object.fromEntries(
      data.people.map((row: any) => [
        row.user.name.split(' ')[0],
        [row.duration_seconds, row.expected_seconds, row.missing_seconds].map((seconds) => seconds / HOUR),
      ]),
    ),
    statuses: (id: number): string[] => rowOf(id).days.map(({ status }: any) => status),
    days: (id: number): any[] => rowOf(id).days,
  };
}
