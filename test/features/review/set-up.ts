import type { Test } from 'tap';
import { setUpFibery } from '../../engine/catalog/fibery/set-up.js';
import type { Env, TestApp } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';

export const HOUR = 3600;
export const task = (id: number) => `fibery:scrum/task/${id}`;

/** Three open tasks whose titles may be matched, and no time yet. */
export async function setUpReview(t: Test, env: Env = {}) {
  const made = await setUpFibery(t, {
    FIBERY_MATCH_DATABASES: 'Scrum/Task',
    HOURBRIDGE_HISTORY_START: '2026-09-01',
    ...env,
  });
  for (const title of ['Redesign the checkout', 'Translate the invoices', 'Speed up the search'])
    made.fibery.add('Scrum/Task', { title }, { at: '2026-08-03' });
  const assign = (entries: { id: number }[], target: object, headers?: Record<string, string>) =>
    made.api.post('assignments', { entry_ids: entries.map(({ id }) => String(id)), ...target }, headers);
  return { ...made, assign };
}

/** The week's seconds by where they count and why. */
export async function standing(api: TestApp) {
  const { data } = await api.get('reports/summary', { ...WEEK, group_by: 'entity,overhead,matched_by' });
  return Object.fromEntries(
    data.rows.map((row: any) => [`${row.matched_by} ${row.entity?.key ?? row.overhead}`, row.duration_seconds]),
  );
}
