import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'tap';
import { WORKSPACE_ID } from '../../fakes/toggl-data.js';
import { fakeToggl, startApp, tempFolder, togglEnv } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';

test('an account with no default workspace is told to name one, and then gets a database for it', async (t) => {
  const [toggl, folder] = [await fakeToggl(t), tempFolder(t)];
  toggl.add({ start: '2026-10-06', seconds: 100 });
  toggl.intercept(async (request, proceed) => {
    const reply: any = await proceed();
    if (request.path === '/api/v9/me') reply.json.default_workspace_id = null;
    return reply;
  });
  const env = togglEnv(t, toggl, { HOURBRIDGE_DB: undefined, XDG_DATA_HOME: folder });
  await t.rejects(startApp(t, env), { code: 'SERVICE_NOT_INITIALIZED', message: /Set TOGGL_WORKSPACE_ID/ });

  const api = await startApp(t, { ...env, TOGGL_WORKSPACE_ID: String(WORKSPACE_ID) });
  t.equal((await api.get('reports/summary', WEEK)).data.totals.duration_seconds, 100);
  t.ok(existsSync(join(folder, 'hourbridge', `workspace-${WORKSPACE_ID}.db`)));
});

test('a data folder that cannot be made is named, with the setting that avoids it', async (t) => {
  const file = join(tempFolder(t), 'a-file');
  writeFileSync(file, '');
  const env = togglEnv(t, await fakeToggl(t), { HOURBRIDGE_DB: undefined, XDG_DATA_HOME: file });
  await t.rejects(startApp(t, env), { message: /a-file.*HOURBRIDGE_DB/ });
});
