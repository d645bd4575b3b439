import { test } from 'tap';
import { checkMirror } from '../../../src/features/sync/checks.js';
import { fakeToggl, startApp, togglEnv } from '../../support/app.js';
import { testClock } from '../../support/clock.js';

for (const [seconds, line] of [
  [0, /^ok: It agrees with Toggl's\.$/],
  [3500, /^ok/],
  [-2 * 3600, /^failed: .*about 2 hours behind Toggl's\. Nothing is written or sent/],
  [-60 * 86_400, /^failed: .*about 60 days behind/],
  [21 * 86_400, /^failed: .*about 21 days ahead of/],
] as const) {
  test(`doctor compares a clock that is ${seconds} s off with Toggl's`, async (t) => {
    const clock = testClock();
    clock.advance(seconds);
    const { app } = await startApp(t, togglEnv(t, await fakeToggl(t, { now: testClock().now })), { clock });
    const { status, message } = (await checkMirror(app)).find(({ name }) => name === 'clock')!;
    t.match(`${status}: ${message}`, line);
  });
}
