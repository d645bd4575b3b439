import type { Test } from 'tap';
import { setUpTodoist } from '../../engine/catalog/todoist/set-up.js';

export const GONE = '6Zz1Zz1Zz1Zz1Zz1';

/** An app with writes on, and a short way to call each tool over HTTP. */
export async function setUpTools(t: Test, { env, ...options }: Parameters<typeof setUpTodoist>[1] = {}) {
  const parts = await setUpTodoist(t, { ...options, env: { HOURBRIDGE_ALLOW_WRITES: 'true', ...env } });
  const tool =
    (name: string) =>
    (action: string, args: object = {}, headers?: Record<string, string>) =>
      parts.api.post(`tools/todoist_${name}`, { action, ...args }, headers);
  return { ...parts, tool, tasks: tool('tasks'), bulk: tool('bulk_tasks') };
}

export const contents = ({ data }: { data: any }) => data.results.map((row: any) => row.content ?? row.name);
