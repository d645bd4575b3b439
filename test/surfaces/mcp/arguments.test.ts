import { test } from 'tap';
import { ANA } from '../../fakes/toggl-data.js';
import { setUp } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';

const KEYWORDS =
  'type description enum minimum maximum pattern minItems maxItems items properties required additionalProperties anyOf';
const TYPES = ['string', 'integer', 'number', 'boolean', 'array', 'object'];
const TODOIST = { TODOIST_API_TOKEN: 'b'.repeat(40) };

function problemsOf(schema: any, path: string): string[] {
  const properties = Object.entries<any>(schema.properties ?? {});
  return [
    ...Object.keys(schema)
      .filter((name) => !KEYWORDS.split(' ').includes(name))
      .map((name) => `${path} uses ${name}`),
    ...(schema.anyOf || TYPES.includes(schema.type) ? [] : [`${path} does not have one type`]),
    ...(schema.type !== 'object' || (schema.properties && schema.additionalProperties === false)
      ? []
      : [`${path} is an open object`]),
    ...(schema.type === 'object' && properties.length === 0 && path.includes('.') ? [`${path} has no fields`] : []),
    ...(schema.type === 'array' ? problemsOf(schema.items ?? {}, `${path}[]`) : []),
    ...(schema.anyOf ?? []).flatMap((option: any) => problemsOf(option, path)),
    ...properties.flatMap(([name, property]) => [
      ...(property.description ? [] : [`${path}.${name} has no description`]),
      ...problemsOf(property, `${path}.${name}`),
    ]),
  ];
}

for (const writes of ['true', 'false']) {
  test(`every argument of every tool has a description, one type and no open object, with writes ${writes}`, async (t) => {
    const { api } = await setUp(t, { env: { ...TODOIST, HOURBRIDGE_ALLOW_WRITES: writes } });
    const { data: tools } = await api.get('tools');
    t.ok(tools.length >= 20);
    t.strictSame(
      tools.flatMap(({ name, inputSchema }: any) => problemsOf(inputSchema, name)),
      [],
    );
  });
}

test('with writes off, nothing that changes an outside service is offered, and a call says why', async (t) => {
  const { api } = await setUp(t, { env: TODOIST });
  const tools = new Map<string, any>((await api.get('tools')).data.map((tool: any) => [tool.name, tool]));
  t.strictSame(
    ['start_timer', 'stop_timer', 'todoist_bulk_tasks', 'get_timer', 'add_link'].filter((name) => tools.has(name)),
    ['get_timer', 'add_link'],
  );
  const { inputSchema, annotations } = tools.get('todoist_tasks');
  t.strictSame(inputSchema.properties.action.enum, ['get', 'list', 'list_completed', 'next']);
  t.notOk(['content', 'deadline', 'confirm', 'commands'].some((name) => name in inputSchema.properties));
  t.strictSame(annotations, { readOnlyHint: true, openWorldHint: true });
  t.equal(
    (await api.post('tools/todoist_bulk_tasks', { action: 'complete', task_ids: ['a'] })).error.code,
    'WRITES_DISABLED',
  );
});

test('numbers, booleans and lists may come as text, and "" leaves an argument out', async (t) => {
  const { api, toggl } = await setUp(t);
  toggl.add({ user: ANA, start: '2026-10-06', seconds: 100, description: 'Budget 2027' });
  toggl.add({ user: ANA, start: '2026-10-07', seconds: 20, description: '[1] true' });
  const report = (args: object) => api.post('tools/get_time_report', { ...WEEK, ...args });
  const seconds = async (args: object) => (await report(args)).data.totals.duration_seconds;

  const { data } = await report({ group_by: ['user', 'day'], limit: 1, matched: false });
  t.strictSame((await report({ group_by: '["user", "day"]', limit: '1', matched: 'False' })).data, data);
  t.equal(await seconds({ period: '', user_id: '', tag: '', limit: '', billable: '', cursor: '' }), 120);
  t.strictSame(
    [await seconds({ search: 2027 }), await seconds({ search: '[1]' }), await seconds({ search: 'true' })],
    [100, 20, 20],
  );
  t.match((await report({ limit: 'many' })).error.message, /^limit: must be a whole number/);
  t.match((await report({ matched: '1' })).error.message, /^matched: must be true or false/);
  t.match((await report({ tga: '' })).error.message, /Unknown parameter tga/);
  t.equal((await api.post('tools/parse_reference', { description: '' })).status, 200, 'a required text may be empty');
});
