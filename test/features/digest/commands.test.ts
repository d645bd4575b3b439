import { fileURLToPath } from 'node:url';
import { test } from 'tap';
import { launch, run, startServer, until } from '../../support/executable.js';
import { matchWholeLists } from '../../support/patterns.js';
import { LEAD, OFFICE, setUpDigest } from './set-up.js';

const EXPORT = fileURLToPath(new URL('../../fixtures/exports/classic.csv', import.meta.url));
const SEND = ['digest', 'send', '--period', '2025-W41'];
/** The executable has the real clock, and sends nothing unless Toggl's agrees. */
const REAL_TIME = { toggl: { now: Date.now } };
const env = { DIGEST_TO: `${LEAD},${OFFICE}` };

test('digest prints the demo and an export file, and sends neither', async (t) => {
  t.match(await run(t, ['digest', '--demo']), { code: 0, stdout: /^# Where the week went.*## Finished/s });
  t.match((await run(t, ['digest', '--demo', '--format', 'html'])).stdout, /^<!doctype html>/);
  const { totals } = (await run(t, ['report', '--file', EXPORT, '--json'])).json.data;
  const { stdout } = await run(t, ['digest', '--file', EXPORT, '--format', 'json']);
  t.has(JSON.parse(stdout).data, { totals, previous: null });
  t.match(await run(t, ['digest', '--demo', 'send'], { DIGEST_DIR: 'out' }), { code: 1, stderr: /lasting database/ });
});

test('two senders at once deliver each message once', async (t) => {
  const { smtp, slack, env: all } = await setUpDigest(t, ['mail', 'slack'], { ...REAL_TIME, env });
  // The second names its period before the word `send`, which must mean the same.
  const results = await Promise.all([run(t, SEND, all), run(t, ['digest', '--period', '2025-W41', 'send'], all)]);
  t.match(results, Array(2).fill({ code: 0, stdout: /Digest of 2025-10-06 to 2025-10-12/ }));
  t.strictSame([smtp.recipients(), slack.messages.length], [[LEAD, OFFICE], 1]);
});

test('after a kill in mid-send the outcome is unknown, the rest goes out, and only --force repeats it', async (t) => {
  const { smtp, env: all } = await setUpDigest(t, ['mail'], { ...REAL_TIME, env });
  smtp.onMessage = () => new Promise(() => undefined);
  const sender = launch(t, SEND, all);
  await until(() => smtp.mails.length, 'the first mail');
  sender.child.kill('SIGKILL');
  await sender.ended;
  smtp.onMessage = () => 'accept';

  t.match((await run(t, ['digest', 'history'], all)).stdout, /lead@example.com +unknown.*--force/s);
  t.match(await run(t, SEND, all), { code: 1, stdout: /lead@\S+ +unknown.*office@\S+ +sent/s, stderr: /--force/ });
  t.strictSame(smtp.recipients(), [LEAD, OFFICE]);
  matchWholeLists(t, await run(t, [...SEND, '--force', '--json'], all), {
    code: 0,
    json: { data: { deliveries: [{ outcome: /^sent$/ }, { outcome: 'already_sent' }] } },
  });
  t.strictSame(smtp.recipients(), [LEAD, OFFICE, LEAD]);
});

test('a failed delivery ends in exit code 1, serve sends by itself, and status shows the next run', async (t) => {
  const { slack, env: all } = await setUpDigest(t, ['slack'], {
    ...REAL_TIME,
    env: { DIGEST_SCHEDULE: '* * * * * *', DIGEST_PERIOD: '2025-W41' },
  });
  slack.failNext({ status: 404, text: 'no_service' });
  t.match(await run(t, ['digest', 'send'], all), { code: 1, stdout: /failed.*no_service/ });
  const server = await startServer(t, all);
  await until(async () => (await server.getJson('/api/v1/status')).data.digest.latest.counts.sent, 'the scheduled run');
  t.match(
    (await run(t, ['status'], all)).stdout,
    /Next digest +20.* by slack\nLast digest +2025-10-06 to 2025-10-12: 1 sent/,
  );
  t.equal(slack.messages.length, 1);
});
