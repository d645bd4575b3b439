import { types } from 'node:util';
import { Piscina } from 'piscina';
import { test } from 'tap';
import { buffersOf, toBytes, type Encoded } from '../../../src/engine/reports/encoded.js';
import { summarize, type SummaryQuery } from '../../../src/engine/reports/summary.js';
import { setUp } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';

const built = (name: string) => new URL(`../../../dist/engine/reports/${name}.js`, import.meta.url).href;

test('a report comes from its worker in memory that the garbage collector counts', async (t) => {
  const { api, toggl } = await setUp(t);
  toggl.add({ start: '2026-10-05', description: '設計 #1 [Scrum] [Task]' });
  await api.get('reports/summary', WEEK);
  const { db } = api.app;
  const range = { start: WEEK.start_date, end: WEEK.end_date };
  const input: SummaryQuery = { selection: { range }, groupBy: ['entity'], weekStart: 1, order: 'longest' };

  const pool = new Piscina({ filename: built('worker'), maxThreads: 1, execArgv: [] });
  const task = { path: db.path, module: built('queries'), name: 'summaryJson', input, links: {} };
  const { json }: Encoded = (await pool.run(task).finally(() => pool.destroy())).value;
  t.equal(Buffer.concat(json).toString(), JSON.stringify(summarize(db, input)));
  t.same(
    json.map(({ buffer }) => types.isSharedArrayBuffer(buffer)),
    [false],
  );
});

test("a report's parts can be handed over without a copy, and other results have none", (t) => {
  const texts = ['a', 'b'.repeat(500_000), 'c'.repeat(500_000)];
  const report: Encoded = { json: toBytes(texts), entries: 0 };
  const moved = structuredClone(report, { transfer: buffersOf(report) as ArrayBuffer[] });
  t.ok(Buffer.concat(moved.json).toString() === texts.join(''));
  t.ok(report.json.every(({ length }) => length === 0));
  t.same([undefined, null, 'json', { json: 'text' }, { rows: [] }].flatMap(buffersOf), []);
  t.end();
});
