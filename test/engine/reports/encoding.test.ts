import { deepStrictEqual } from 'node:assert';
import { test } from 'tap';
import type { Dimension } from '../../../src/core/dimensions.js';
import { describeEntities } from '../../../src/engine/reports/entities.js';
import { toBytes } from '../../../src/engine/reports/encoded.js';
import type { Selection } from '../../../src/engine/reports/sql/selection.js';
import { summarize, summaryJson, type SummaryQuery } from '../../../src/engine/reports/summary.js';
import type { Database } from '../../../src/store/database.js';
import { entityIdOf } from '../../../src/store/entities.js';
import { BEN } from '../../fakes/toggl-data.js';
import { setUp } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';
import { setUpFibery } from '../catalog/fibery/set-up.js';

const range = { start: WEEK.start_date, end: WEEK.end_date };

/** The rows, once the JSON that is made from kept parts has proved to be that of a summary made afresh. */
function rowsOf(db: Database, groupBy: Dimension[], selection: Partial<Selection> = {}) {
  const query: SummaryQuery = { selection: { range, ...selection }, groupBy, weekStart: 1, order: 'longest' };
  const text = Buffer.concat(summaryJson(db, query).json).toString();
  deepStrictEqual(text, JSON.stringify(summarize(db, query)));
  return JSON.parse(text).rows;
}

test("a report's JSON follows a change to any column of an entity or a description", async (t) => {
  const { api, fibery, track } = await setUpFibery(t, { FIBERY_PARENT_FIELDS: 'Story' });
  const Story = fibery.add('Scrum/Story', { title: 'Kasse 💶' });
  fibery.add('Scrum/Task', { title: 'Say "hi"', Story, assignees: ['Ana'] });
  track('Greeting #1 [Scrum] [Task]');
  await api.get('reports/summary', WEEK);
  const { db } = api.app;
  t.equal(rowsOf(db, ['entity'], { hidesOthers: true })[0].entity.assignees.length, 0);
  t.equal(rowsOf(db, ['entity'])[0].entity.assignees.length, 1);

  const parentId = entityIdOf(db, 'fibery:scrum/story/1');
  for (const table of ['entities', 'descriptions']) {
    const columns = db.all<{ name: string; type: string }>(`SELECT * FROM pragma_table_info('${table}') WHERE NOT pk`);
    for (const { name, type } of columns) {
      const other = type === 'TEXT' ? `'["${name}' || id || '"]'` : `iif(${name} IS NULL, ${parentId}, NULL)`;
      db.run(`UPDATE OR IGNORE ${table} SET ${name} = ${other}`);
      t.equal(rowsOf(db, ['user', 'entity'])[0].duration_seconds, 100, `${table}.${name}`);
    }
  }
});

test('an entity is worded and spelled by the selected entries, whatever was asked before', async (t) => {
  const { api, toggl, clock } = await setUp(t);
  toggl.add({ start: '2026-10-05', description: 'first #1 [scrum] [task]' });
  toggl.add({ start: '2026-10-06', description: 'second #1 [scrum] [task]', user: BEN });
  const shown = (selection = {}) => {
    const { label, database } = rowsOf(api.app.db, ['entity'], selection)[0].entity;
    return `${label} ${database}`;
  };
  const monday = { range: { start: '2026-10-05', end: '2026-10-05' } };
  await api.get('reports/summary', WEEK);
  t.same([shown(), shown(monday), shown()], ['second scrum', 'first scrum', 'second scrum']);

  toggl.add({ start: '2026-10-05T01:00:00', description: 'early #1 [Scrum] [Task]' });
  clock.advance(3601);
  await api.get('reports/summary', WEEK);
  const tuesday = { range: { start: '2026-10-06', end: '2026-10-06' } };
  t.same([shown(), shown(tuesday), shown()], ['second Scrum', 'second scrum', 'second Scrum']);
});

test("a root is worded by its own latest entry, and not by a child's", async (t) => {
  const { api, fibery, track } = await setUpFibery(t, { FIBERY_PARENT_FIELDS: 'Story' });
  fibery.add('Scrum/Task', { title: 'Child', Story: fibery.add('Scrum/Story', { title: 'Root' }) });
  track('Planning #1 [Scrum] [Story]', 100, '2026-10-05');
  track('Building #1 [Scrum] [Task]', 100, '2026-10-06');
  await api.get('reports/summary', WEEK);
  const { db } = api.app;
  const id = entityIdOf(db, 'fibery:scrum/story/1')!;
  const [row] = rowsOf(db, ['month', 'root']);
  t.same(
    [row.duration_seconds, row.root.label, row.root],
    [200, 'Planning', describeEntities(db, [id], { range })(id)],
  );
});

test('texts of any length and script come through whole', (t) => {
  const texts = ['', '€'.repeat(300_000), '💶', 'a'.repeat(2_000_000), '請'.repeat(100_000)];
  t.ok(Buffer.concat(toBytes(texts)).toString() === texts.join(''));
  t.end();
});
