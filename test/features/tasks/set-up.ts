import type { Test } from 'tap';
import { LOCAL_ADMIN } from '../../../src/core/callers.js';
import { taskOperations } from '../../../src/features/tasks/operations/index.js';
import { contextFor, execute } from '../../../src/surfaces/operations/operation.js';
import { setUpTodoist } from '../../engine/catalog/todoist/set-up.js';

export const GONE = '6Zz1Zz1Zz1Zz1Zz1';

/** An app with writes on, and a short way to call each tool over HTTP. */
export async function setUpTools(t: Test, { env, ...options }: Parameters<typeof setUpTodoist>[1] = {}) {
  const parts = await setUpTodoist(t, { ...options, env: { HOURBRIDGE_ALLOW_WRITES: 'true', ...env } });
  const tool =
    (name: string) =>
    (action: string, args: object = {}, headers?: Record<string, string>) =>
      parts.api.post(`tools/todoist_${name}`, { action, ...args }, headers);
  /** Runs one of the operations behind the commands. */
  const call = (name: string, input: object = {}): Promise<{ data: any; metadata?: any }> =>
    execute(
      taskOperations.find((operation) => operation.name === name)!,
      input,
      contextFor(parts.api.app, LOCAL_ADMIN),
    );
  return { ...parts, call, tool, tasks: tool('tasks'), bulk: tool('bulk_tasks') };
}

export const contents = ({ data }: { data: any }) => data.results.map((row: any) => row.content ?? row.name);
