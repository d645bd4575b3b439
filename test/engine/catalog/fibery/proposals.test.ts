import { test, type Test } from 'tap';
import { parseEnvFile } from '../../../../src/core/settings/env-file.js';
import { checkPlanners } from '../../../../src/features/links/checks.js';
import { emptySchema, teamSchema } from '../../../fakes/fibery-schema.js';
import type { Env, TestApp } from '../../../support/app.js';
import { hoursByKey, setUpFibery } from './set-up.js';

const checksOf = async ({ app }: TestApp) =>
  Object.fromEntries((await checkPlanners(app)).map((check) => [check.name, check]));

async function usualTeam(t: Test, env: Env = {}) {
  const world = await setUpFibery(t, { HOURBRIDGE_HISTORY_START: '2026-10-01', ...env }, { schema: teamSchema() });
  const { fibery, track } = world;
  const beside = { Sprint: fibery.add('Planning/Sprint'), Team: fibery.add('People/Team') };
  const feature = fibery.add('Product/Feature', { id: 1, Size: 2, Release: fibery.add('Planning/Release') });
  fibery.add('Product/Feature', { id: 2 });
  const task = fibery.add('Product/Task', { id: 1, Feature: feature, Estimate: 1.5, ...beside });
  const bug = fibery.add('Product/Bug', { id: 1, Feature: feature, Effort: 3, ...beside });
  fibery.add('Product/Sub-task', { id: 1, Task: task, Estimate: 4, ...beside });
  fibery.add('Product/Sub-bug', { id: 1, 'Parent Bug': bug });
  for (const type of ['Sub-task', 'Sub-bug', 'Task']) track(`#1 [Product] [${type}]`, 3600);
  return world;
}

const entityOf = async (api: TestApp, type: string) => (await api.get(`entities/fibery:product/${type}/1`)).data.entity;

test("pasting doctor's proposal alone gives the right roll-up and estimates", async (t) => {
  const { api, restart } = await usualTeam(t);
  const lines = (await checkPlanners(api.app)).flatMap(({ proposal }) => proposal ?? []);
  const pasted = await restart(parseEnvFile(Buffer.from(lines.join('\n')), '.env'));
  t.strictSame(await hoursByKey(pasted, {}, 'root'), { 'fibery:product/feature/1': 3 });
  t.strictSame(await hoursByKey(pasted, {}, 'parent'), {
    'fibery:product/feature/1': 1,
    'fibery:product/task/1': 1,
    'fibery:product/bug/1': 1,
  });

  const estimates = [];
  for (const type of ['sub-task', 'task', 'bug', 'feature'])
    estimates.push((await entityOf(pasted, type)).estimate_hours);
  t.strictSame(estimates, [4, 12, null, 80]);
  const checks = await checksOf(pasted);
  t.match(checks.FIBERY_ESTIMATE_FIELD, {
    status: 'warning',
    message: /Product\/Bug.Effort is in points.*FIBERY_HOURS_PER_POINT/,
  });
  t.strictSame(
    Object.values(checks).flatMap(({ proposal }) => proposal ?? []),
    [],
  );
  t.equal(checks.FIBERY_MATCH_DATABASES!.message, 'Product/Sub-bug, Product/Sub-task, Product/Task');
});

test('days, weeks and points follow their settings, and money is no estimate', async (t) => {
  const { api, restart } = await usualTeam(t, {
    FIBERY_ESTIMATE_FIELD: 'Estimate, Effort, Size',
    FIBERY_HOURS_PER_DAY: '6',
    FIBERY_HOURS_PER_POINT: '2.5',
  });
  const estimates = [];
  for (const type of ['task', 'bug', 'feature']) estimates.push((await entityOf(api, type)).estimate_hours);
  t.strictSame(estimates, [9, 7.5, 60]);
  const inEuros = await restart({ FIBERY_ESTIMATE_FIELD: 'Estimate, Budget' });
  t.match((await checksOf(inEuros)).FIBERY_ESTIMATE_FIELD!.message, /"EUR", which is no unit of time/);
});

test('a relation named by its target is never a formula, so a feature does not roll up to its own task', async (t) => {
  const { api } = await usualTeam(t, { FIBERY_PARENT_FIELDS: 'Task, Feature' });
  t.equal((await entityOf(api, 'feature')).parent, null);
  t.strictSame(await hoursByKey(api, {}, 'root'), { 'fibery:product/feature/1': 3 });
});

test('a loop between databases, and a setting that fits no tracked database, are warned of', async (t) => {
  const { api, fibery, restart } = await usualTeam(t, {
    FIBERY_PARENT_FIELDS: 'Case > Bug',
    FIBERY_ESTIMATE_FIELD: 'Capacity',
  });
  fibery.schema.relate('Product/Feature', 'Lead Task', 'Product/Task', 'Leads');
  const checks = await checksOf(api);
  for (const name of ['FIBERY_PARENT_FIELDS', 'FIBERY_ESTIMATE_FIELD']) {
    t.match(checks[name], {
      status: 'warning',
      message: /fits none of the databases that time is tracked on/,
      proposal: `${name}="`,
    });
  }
  const looped = await restart({ FIBERY_PARENT_FIELDS: 'Product/Task.Feature, Lead Task' });
  t.match((await checksOf(looped)).FIBERY_PARENT_FIELDS, { status: 'warning', message: /lead round in a loop/ });
  t.match((await looped.get('reports/summary')).metadata.warnings.join(), /lead round in a loop/);
});

test('assignees are found in any case, and in the one relation to users that is named for them', async (t) => {
  const { api, fibery } = await usualTeam(t);
  const ana = { 'user/name': 'Ana Example', 'user/email': 'ana@example.com' };
  const ben = { 'user/name': 'Ben Example', 'user/email': 'ben@example.com' };
  fibery.add('Product/Task', { id: 9 }).values['assignments/Assignees'] = [ana];
  Object.assign(fibery.add('Product/Bug', { id: 9 }).values, { 'Product/Assignees': [ana], 'Product/Reporter': ben });
  fibery.add('Product/Sub-bug', { id: 9 }).values['Product/Assignee'] = ana;
  for (const type of ['task', 'bug', 'sub-bug']) {
    t.strictSame(
      (await api.get(`entities/fibery:product/${type}/9`)).data.entity.assignees,
      [{ name: 'Ana Example', email: 'ana@example.com' }],
      type,
    );
  }
  t.strictSame((await entityOf(api, 'sub-bug')).assignees, []);
});

test('a proposal follows the one neighbour with a workflow when names say nothing, and makes no loop', async (t) => {
  const schema = emptySchema();
  for (const name of ['Sketch', 'Mural']) schema.addDatabase(`Studio/${name}`, { workflow: true });
  schema.relate('Studio/Sketch', 'Mural', 'Studio/Mural', 'Sketches');
  schema.relate('Studio/Mural', 'Cover', 'Studio/Sketch', 'Covered');
  const { api, fibery, track } = await setUpFibery(t, { HOURBRIDGE_HISTORY_START: '2026-10-01' }, { schema });
  fibery.add('Studio/Sketch');
  track('#1 [Studio] [Sketch]');
  await hoursByKey(api);
  t.equal((await checksOf(api)).FIBERY_PARENT_FIELDS!.proposal, 'FIBERY_PARENT_FIELDS="Studio/Sketch.Mural"');
});

test('doctor names a second alias for one name, and a parent field in a database that does not exist', async (t) => {
  const { api, track } = await usualTeam(t, {
    FIBERY_ALIASES: 'Old/Job=Product/Task, old/job=Product/Bug',
    FIBERY_PARENT_FIELDS: 'Chore > Feature',
  });
  track('#1 [Old] [Job]', 1800);
  const checks = await checksOf(api);
  t.match(checks.FIBERY_ALIASES!.message, /"old\/job" has two aliases. The first is used/);
  t.match(checks.FIBERY_PARENT_FIELDS!.message, /no database called "Chore"/);
  t.equal((await hoursByKey(api))['fibery:product/task/1'], 1.5);
});

test('doctor warns of a token that sees no database, and counts those that it cannot read', async (t) => {
  const empty = await setUpFibery(t, {}, { schema: emptySchema() });
  t.match((await checksOf(empty.api)).fibery, { status: 'warning', message: /sees no database/ });

  const { api, fibery } = await usualTeam(t);
  for (const name of ['Task', 'Bug', 'Feature']) fibery.forbidden.add(`Product/${name}`);
  t.match((await checksOf(api)).fibery, { status: 'warning', message: /2 other databases failed too/ });
});
