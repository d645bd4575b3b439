import { test } from 'tap';
import { digest } from '../../../src/features/digest/index.js';
import type { Env } from '../../support/app.js';
import { setUpDigest } from './set-up.js';

test('doctor says where in Fibery the digest goes, or why it cannot', async (t) => {
  const { fibery, restart } = await setUpDigest(t, ['entity']);
  fibery.schema.deleteField('Scrum/Sprint', 'Description');
  async function check(env: Env) {
    const { app } = await restart(env);
    await app.fibery?.planner.check?.();
    return (await digest.checks!(app)).map(({ name, status, message }) => `${name} ${status}: ${message}`).join();
  }
  const inDatabase = (name: string) => check({ DIGEST_FIBERY_DATABASE: name });

  t.match(await check({ FIBERY_API_TOKEN: 'wrong' }), /skipped: Fibery could not be read/);
  t.match(await check({}), /^DIGEST_FIBERY_DATABASE ok: .*"Description" of a new entity in Reports\/Digest/);
  t.match(await check({ HOURBRIDGE_ALLOW_WRITES: 'false' }), /failed: Set HOURBRIDGE_ALLOW_WRITES/);
  t.match(await inDatabase('Reports/Digets'), /failed: .*no database called "Reports\/Digets"/);
  t.match(await inDatabase('Task'), /failed: .*could be Dev\/Task or Scrum\/Task/);
  t.match(await inDatabase('Sprint'), /failed: .*no rich-text field/);
  t.match(await inDatabase('Pull Request'), /warning: .*filled by an integration/);
  t.equal(await inDatabase(''), '');
  t.ok(fibery.commands.every(({ command }) => command.endsWith('/query')));
});
