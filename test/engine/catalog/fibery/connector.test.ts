import { randomUUID } from 'node:crypto';
import { test, type Test } from 'tap';
import { UnknownOutcome } from '../../../../src/connectors/client.js';
import { databasesCalled, fieldsCalled, mention } from '../../../../src/connectors/fibery/names.js';
import { whyUnwritable } from '../../../../src/connectors/fibery/writer.js';
import { FIBERY_TOKEN, type FiberyOptions } from '../../../fakes/fibery.js';
import { hasStrictWholeLists } from '../../../support/patterns.js';
import { report, setUpFibery } from './set-up.js';

const HOURS = 'Scrum/Tracked Hours';
const WEEK = { from: Date.parse('2026-10-05'), to: Date.parse('2026-10-12') };

async function connect(t: Test, options: FiberyOptions = {}, allowWrites = 'true') {
  const { api, fibery } = await setUpFibery(t, { HOURBRIDGE_ALLOW_WRITES: allowWrites }, options);
  const service = api.app.fibery!;
  const databases = await service.schema.current({});
  const database = (name: string) => databasesCalled(databases, name)[0]!;
  fibery.requests.length = 0;
  return { fibery, service, writer: service.writer, database, task: database('Scrum/Task') };
}

test('no write leaves unless writes are allowed', async (t) => {
  const { fibery, writer, task } = await connect(t, {}, 'false');
  const disabled = { code: 'WRITES_DISABLED' };
  await t.rejects(writer.updateEntities(task, HOURS, [{ uuid: randomUUID(), value: '1' }], {}), disabled);
  await t.rejects(writer.createNumberField(task, { label: 'Hours' }, {}), disabled);
  await t.rejects(writer.createEntity(task, { uuid: randomUUID(), title: 'New' }, {}), disabled);
  await t.rejects(writer.writeDocument('secret', 'Text', {}), disabled);
  t.equal(fibery.requests.length, 0);
});

test('updates go a hundred to a request, and are read back as numbers', async (t) => {
  const { fibery, service, writer, task } = await connect(t);
  const tasks = Array.from({ length: 250 }, () => fibery.add('Scrum/Task'));
  const updates = tasks.map(({ uuid, id }) => ({ uuid, value: `${id}.25` }));
  t.strictSame(await writer.updateEntities(task, HOURS, updates, {}), updates);
  t.equal(fibery.requests.length, 3);
  const found = await service.findEntities(task, { by: 'publicId', values: ['250'], numbers: [HOURS] }, {});
  t.strictSame(found[0]?.numbers, { [HOURS]: 250.25 });
});

for (const neighbours of ['kept', 'undone', 'failed'] as const) {
  test(`each update's result is true when the neighbours of a failure are ${neighbours}`, async (t) => {
    const { fibery, writer, task } = await connect(t, { neighbours });
    const tasks = Array.from({ length: 20 }, () => fibery.add('Scrum/Task'));
    fibery.remove(tasks[3]!);
    fibery.forbidden.add(tasks[11]!.uuid);
    const updates = tasks.map(({ uuid }) => ({ uuid, value: '2.5' }));
    const results = await writer.updateEntities(task, HOURS, updates, {});
    t.strictSame(
      results.map(({ error }) => !error),
      tasks.map((one) => fibery.valueOf(one, 'Tracked Hours') === '2.5'),
    );
    t.equal(results.filter(({ error }) => error).length, 2);
    t.match(results[3]!.error?.message, /entity-not-found/);
    t.match(results[11]!.error?.message, /permission-denied/);
  });
}

test('a field that is gone fails every update at the cost of one request', async (t) => {
  const { fibery, writer, task } = await connect(t);
  const updates = Array.from({ length: 150 }, () => ({ uuid: fibery.add('Scrum/Task').uuid, value: '1' }));
  fibery.schema.deleteField('Scrum/Task', 'Tracked Hours');
  const results = await writer.updateEntities(task, HOURS, updates, {});
  t.equal(results.filter(({ error }) => error?.message.includes('schema-field-not-found')).length, 150);
  t.equal(fibery.requests.length, 1);
});

test('an outage midway keeps the results of the batches before it', async (t) => {
  const { fibery, writer, task } = await connect(t);
  const updates = Array.from({ length: 150 }, () => ({ uuid: fibery.add('Scrum/Task').uuid, value: '1' }));
  fibery.intercept((_, proceed) => (fibery.requests.length > 1 ? { status: 503 } : proceed()));
  const results = await writer.updateEntities(task, HOURS, updates, {});
  t.strictSame(
    results.map(({ error }) => error?.code),
    updates.map((_, index) => (index < 100 ? undefined : 'API_ERROR')),
  );
});

test('an update that gets HTTP 500 fails alone, and a database that always does is soon given up', async (t) => {
  const { fibery, writer, task } = await connect(t);
  const tasks = Array.from({ length: 300 }, () => fibery.add('Scrum/Task'));
  const updates = tasks.map(({ uuid }) => ({ uuid, value: '1' }));
  fibery.broken.add(tasks[42]!.uuid);
  const results = await writer.updateEntities(task, HOURS, updates, {});
  t.equal(results[42]!.error?.message, 'Fibery could not update Scrum/Task (HTTP 500 (A formula ran out of time.)).');
  t.equal(results.filter(({ error }) => error).length, 1);
  t.equal(tasks.filter((one) => fibery.valueOf(one, 'Tracked Hours') === '1').length, 299);

  fibery.broken.add('Scrum/Task');
  fibery.requests.length = 0;
  t.ok((await writer.updateEntities(task, HOURS, updates, {})).every(({ error }) => error?.message.includes('500')));
  t.ok(fibery.requests.length < 40);
});

test("a database that gets HTTP 500 fails no other of its batch, and Fibery's message is shown", async (t) => {
  const { api, fibery, track } = await setUpFibery(t);
  for (const type of ['Task', 'Bug', 'Story', 'Feature']) {
    fibery.add(`Scrum/${type}`, { title: `The ${type}` });
    track(`#1 [Scrum] [${type}]`);
  }
  fibery.broken.add('Scrum/Bug');
  const { entities, warnings } = await report(api);
  t.strictSame(
    ['task', 'bug', 'story', 'feature'].map((type) => entities[`fibery:scrum/${type}/1`].title),
    ['The Task', null, 'The Story', 'The Feature'],
  );
  t.match(warnings.join(), /could not read Scrum\/Bug.*HTTP 500.*A formula ran out of time/);
});

test('one HTTP 500 is got over, and an outage is not split and shows no token', async (t) => {
  const { fibery, service, writer, task } = await connect(t);
  const updates = Array.from({ length: 50 }, () => ({ uuid: fibery.add('Scrum/Task').uuid, value: '1' }));
  fibery.failNext({ status: 500, text: '<html>' });
  t.equal((await service.findEntities(task, { by: 'publicId', values: ['1'] }, {})).length, 1);

  fibery.requests.length = 0;
  fibery.intercept(() => ({ status: 500, json: { message: `No connection\nfor ${FIBERY_TOKEN}` } }));
  const [{ error } = {}] = await writer.updateEntities(task, HOURS, updates, {});
  t.match(error?.message, /4 tries ended in HTTP 500 \(No connection for /);
  t.notMatch(error?.message, FIBERY_TOKEN);
  t.equal(fibery.requests.length, 5);
});

test('a formula, a lookup, a read-only field and text are refused by name', async (t) => {
  const { task } = await connect(t);
  const why = (name: string) => whyUnwritable(task, fieldsCalled(task, name)[0]!);
  t.equal(why('tracked_hours'), undefined);
  t.equal(why('Remaining'), 'The field "Remaining" of Scrum/Task is a formula.');
  t.equal(why('Story Points'), 'The field "Story Points" of Scrum/Task is a lookup.');
  t.equal(why('Imported Hours'), 'The field "Imported Hours" of Scrum/Task is read-only.');
  t.equal(why('Name'), 'The field "name" of Scrum/Task is not a number field.');
});

test('a created field is writable, and cannot be created twice', async (t) => {
  const { fibery, service, writer, database } = await connect(t);
  const name = await writer.createNumberField(database('Bug'), { label: 'Tracked Hours', unit: 'h' }, {});
  const [bugs] = databasesCalled(await service.schema.renew({}), 'Bug');
  t.strictSame(fieldsCalled(bugs!, name), [{ name: HOURS, type: 'fibery/decimal', unit: 'h' }]);
  const bug = fibery.add('Scrum/Bug');
  await writer.updateEntities(bugs!, name, [{ uuid: bug.uuid, value: '0' }], {});
  t.equal(fibery.valueOf(bug, 'Tracked Hours'), '0');
  await t.rejects(writer.createNumberField(bugs!, { label: 'Tracked Hours' }, {}), { message: /already-exists/ });
});

test('an entity whose reply was lost is made once, and is found by its UUID or title', async (t) => {
  const { fibery, service, writer, database } = await connect(t);
  const [digests, uuid] = [database('Digest'), randomUUID()];
  t.strictSame(await service.findEntities(digests, { by: 'uuid', values: [uuid] }, {}), []);
  fibery.intercept(async (_, proceed) => ({ ...(await proceed()), fault: 'drop' }));
  const error = await writer.createEntity(digests, { uuid, title: 'Week 41' }, {}).catch((thrown: unknown) => thrown);
  t.ok(error instanceof UnknownOutcome);
  fibery.intercept();

  const found = await service.findEntities(digests, { by: 'uuid', values: [uuid] }, {});
  hasStrictWholeLists(t, found, [{ uuid, publicId: '1', title: 'Week 41' }]);
  t.strictSame(await service.findEntities(digests, { by: 'title', values: ['Week 41'] }, {}), found);
  await t.rejects(writer.createEntity(digests, { uuid, title: 'Week 41' }, {}), { message: /unique-failed/ });
  t.equal(fibery.all('Reports/Digest').length, 1);
});

test('a database that cannot be read is an error, not an empty list', async (t) => {
  const { fibery, service, task } = await connect(t);
  fibery.forbidden.add('Scrum/Task');
  await t.rejects(service.findEntities(task, { by: 'title', values: ['Any'] }, {}), { message: /Scrum\/Task/ });
});

test('a document is replaced with Markdown', async (t) => {
  const { fibery, service, writer, database, task } = await connect(t);
  const [digest, mentioned] = [fibery.add('Reports/Digest'), fibery.add('Scrum/Task')];
  const [found] = await service.findEntities(database('Digest'), { by: 'uuid', values: [digest.uuid] }, {});
  const secret = found!.documents['Reports/Description']!;
  await writer.writeDocument(secret, 'Draft', {});
  await writer.writeDocument(secret, `# Week\n\n${mention(task, mentioned.uuid)}`, {});
  const expected = `# Week\n\n[[#^${fibery.schema.type('Scrum/Task')!.id}/${mentioned.uuid}]]`;
  t.equal(fibery.valueOf(digest, 'Description'), expected);
});

test('history is read past short and empty pages, oldest first, without what formulas did', async (t) => {
  const { fibery, service, task } = await connect(t, { historyScan: 3 });
  const one = fibery.add('Scrum/Task', { title: 'Design', state: 'Open' }, { at: '2026-09-01' });
  fibery.edit(one, { state: 'Doing' }, { at: '2026-10-05T00:00:00Z' });
  for (let count = 0; count < 9; count++)
    fibery.edit(one, { Estimate: count }, { at: '2026-10-06', automatic: 'formulas' });
  fibery.edit(fibery.add('Scrum/Bug', {}, { at: '2026-10-06' }), { state: 'Done' }, { at: '2026-10-07' });
  fibery.edit(one, { state: 'Done' }, { at: '2026-10-08' });
  fibery.edit(one, { state: 'Open' }, { at: '2026-10-12T00:00:00Z' });

  const { events, complete } = await service.searchHistory({ ...WEEK, databaseIds: [task.id] }, {});
  t.equal(complete, true);
  t.strictSame(
    events.flatMap(({ changes }) => changes),
    [
      { field: 'workflow/state', from: 'Open', to: 'Doing' },
      { field: 'workflow/state', from: 'Doing', to: 'Done' },
    ],
  );
  t.hasStrict(events[0], {
    entity: { database: 'Scrum', type: 'Task', id: '1' },
    title: 'Design',
    author: 'Ana Example',
  });
  t.equal((await service.searchHistory(WEEK, {})).events.length, 4);
});

test('history that the plan cuts short says so, and a cursor that stands still is an error', async (t) => {
  const { fibery, service } = await connect(t, { historyFrom: '2026-10-08' });
  t.equal((await service.searchHistory(WEEK, {})).complete, false);
  fibery.intercept(() => ({ json: { items: [], nextPage: { hasNext: true, sinceItem: '7' } } }));
  await t.rejects(service.searchHistory(WEEK, {}), { message: /more pages/ });
});
