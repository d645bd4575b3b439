import { test } from 'tap';
import { fakeToggl, togglEnv } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';
import { run, startServer } from '../../support/executable.js';

test('what the command line publishes and revokes, a running server follows at once', async (t) => {
  const toggl = await fakeToggl(t);
  toggl.add({ start: '2026-10-06', seconds: 5400 });
  const shared = togglEnv(t, toggl);
  const server = await startServer(t, shared);
  const env = { ...shared, PORT: new URL(server.url).port };

  const range = ['--from', WEEK.start_date, '--to', WEEK.end_date];
  const created = await run(t, ['embeds', 'create', '--widget', 'people', ...range], env);
  t.match(created.stderr, /no key.*this machine only/);
  const url = /^Page +(\S+)$/m.exec(created.stdout)![1]!;
  t.match(await (await fetch(url)).text(), /Ana Example.*1\.50/);
  t.match((await run(t, ['embeds', 'list'], env)).stdout, /^1 +people +start_date=2026-10-05.* never$/m);

  t.has(await run(t, ['embeds', 'revoke', '1'], env), { code: 2 });
  t.equal((await fetch(url)).status, 200);
  t.has(await run(t, ['embeds', 'revoke', '1', '--yes'], env), { code: 0, stdout: 'Revoked embed 1.\n' });
  t.equal((await fetch(url)).status, 404);
});
