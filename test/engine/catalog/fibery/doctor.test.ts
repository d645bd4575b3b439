import { test, type Test } from 'tap';
import { FIBERY_TOKEN } from '../../../fakes/fibery.js';
import type { Env } from '../../../support/app.js';
import { run } from '../../../support/executable.js';
import { matchWholeLists } from '../../../support/patterns.js';
import { report, setUpFibery } from './set-up.js';

async function doctor(t: Test, env: Env) {
  const { code, json, stdout } = await run(t, ['doctor', '--json'], env);
  t.notMatch(stdout, FIBERY_TOKEN);
  const lines = json.data.checks.map(({ name, status, message }: any) => [name, `${status}: ${message}`]);
  return { code, checks: Object.fromEntries(lines) };
}

test('doctor shows the connection and what each setting came to mean', async (t) => {
  const { env, clock } = await setUpFibery(t, {
    FIBERY_DEFAULT_DATABASE: 'bug',
    FIBERY_MATCH_DATABASES: 'Task, product team',
    FIBERY_PARENT_FIELDS: 'Task > Story > Feature',
    FIBERY_ESTIMATE_FIELD: 'Estimate, Scrum/Bug/Effort',
  });
  clock.set(new Date().toISOString());
  const { code, checks } = await doctor(t, env);
  t.equal(code, 0);
  t.has(checks, {
    fibery: 'ok: The token can read 8 databases.',
    FIBERY_DEFAULT_DATABASE: 'ok: Scrum/Bug',
    FIBERY_MATCH_DATABASES: 'ok: Dev/Task, Scrum/Task, Product Team/User Story',
    FIBERY_PARENT_FIELDS: 'ok: Scrum/Task.Story, Scrum/Story.Part Of',
    FIBERY_ESTIMATE_FIELD: 'ok: Scrum/Story.Estimate, Scrum/Task.Estimate, Scrum/Bug.Effort',
  });
  t.match(checks.FIBERY_DONE_DATE_FIELD, /^skipped: Not set/);
});

test('doctor fails on a wrong token and on half a connection', async (t) => {
  const { env } = await setUpFibery(t);
  t.match(await doctor(t, { ...env, FIBERY_API_TOKEN: 'wrong' }), { code: 1, checks: { fibery: /does not accept/ } });
  t.match(await doctor(t, { ...env, FIBERY_URL: '' }), { code: 1, checks: { fibery: /but FIBERY_URL is not/ } });
});

test('doctor warns of a database that cannot be read and of rival parents', async (t) => {
  const { api, fibery } = await setUpFibery(t);
  fibery.forbidden.add('Scrum/Bug');
  fibery.schema.relate('Scrum/Task', 'Split From', 'Scrum/Task', 'Splits');
  const checks = await api.app.fibery!.planner.check!();
  matchWholeLists(
    t,
    checks.filter(({ status }) => status === 'warning').map(({ message }) => message),
    [/could not read Scrum\/Bug/, /Scrum\/Parent, Scrum\/Split From may be the parent in Scrum\/Task/],
  );
});

for (const [name, value, expected] of [
  ['FIBERY_DEFAULT_DATABASE', 'Tusk', /no database called "Tusk"/],
  ['FIBERY_DEFAULT_DATABASE', 'Task', /may mean Dev\/Task, Scrum\/Task/],
  ['FIBERY_MATCH_DATABASES', 'Bug, Scrum/Epic', /no database called "Scrum\/Epic"/],
  ['FIBERY_PARENT_FIELDS', 'Task > Story > Theme', /no to-one relation "Theme" in Scrum\/Story/],
  ['FIBERY_PARENT_FIELDS', 'Scrum/Task.Subtasks', /no to-one relation called "Subtasks" in Scrum\/Task/],
  ['FIBERY_PARENT_FIELDS', 'Epic', /No database has a to-one relation called "Epic"/],
  ['FIBERY_ESTIMATE_FIELD', 'Obsolete', /No database has a number field called "Obsolete"/],
  ['FIBERY_DONE_DATE_FIELD', 'Bug.Summary', /no date field called "Summary" in Scrum\/Bug/],
] as const) {
  test(`${name}=${value} fails its check and warns in every report, and the rest goes on`, async (t) => {
    const { api, fibery, track, restart } = await setUpFibery(t, { [name]: value });
    fibery.add('Scrum/Task', { title: 'Design' });
    track('#1 [Scrum] [Task]');
    const { entities, warnings } = await report(api);
    t.equal(entities['fibery:scrum/task/1'].title, 'Design');
    matchWholeLists(t, warnings, [new RegExp(`^${name}: .*${expected.source}`)]);
    t.strictSame((await report(await restart())).warnings, warnings);
    const checks = await api.app.fibery!.planner.check!();
    matchWholeLists(
      t,
      checks.filter(({ status }) => status === 'failed'),
      [{ name, message: expected }],
    );
  });
}
