import type { Test } from 'tap';
import { fakeTodoist, type TodoistOptions } from '../../../fakes/todoist.js';
import { fakeToggl, startApp, togglEnv, type Env } from '../../../support/app.js';
import { testClock } from '../../../support/clock.js';

/** An app on a fake Toggl and a fake Todoist, all on one test clock. */
export async function setUpTodoist(t: Test, { env: more, ...options }: TodoistOptions & { env?: Env } = {}) {
  const clock = testClock();
  const toggl = await fakeToggl(t, { now: clock.now });
  const todoist = await fakeTodoist(t, { now: clock.now, ...options });
  const env = togglEnv(t, toggl, { ...todoist.env, ...more });
  return { clock, toggl, todoist, env, api: await startApp(t, env, { clock }) };
}

/** An entry's description that refers to a task. */
export const referenceTo = ({ id }: { id: string }) => `Work #${id} [Todoist]`;
