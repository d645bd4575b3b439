import { parse } from 'csv-parse/sync';
import ExcelJS from 'exceljs';
import { test } from 'tap';
import { checkXlsxSize } from '../../../src/engine/reports/exports/xlsx.js';
import { streamEntriesCsv } from '../../../src/engine/reports/exports/csv.js';
import { randomEntries } from '../../fakes/toggl-data.js';
import { setUp } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';

const AWKWARD = ['=SUM(A1)', '+1', '@cmd', 'a | b', 'two\nlines, "quoted"', '<b>[x](javascript:1)</b>', 'bell\u0007'];
const rowsOf = (csv: string): any[] => parse(csv, { columns: true });

async function workbookOf(bytes: Buffer) {
  const workbook = await new ExcelJS.Workbook().xlsx.load(bytes as any);
  return workbook.worksheets.map((sheet) =>
    sheet
      .getSheetValues()
      .slice(1)
      .map((row: any) => row.slice(1)),
  );
}

test('descriptions stay text in CSV, XLSX and Markdown, and numbers stay numbers', async (t) => {
  const { api, toggl } = await setUp(t);
  toggl.addAll(AWKWARD.map((description, index) => ({ start: '2026-10-05', description, seconds: 5400 - index })));
  const download = (format: string) => api.get('reports/summary', { ...WEEK, group_by: 'description', format });

  const csv = await download('csv');
  t.has(csv.headers, {
    'content-type': 'text/csv; charset=utf-8',
    'content-disposition': 'attachment; filename="hourbridge_report_2026-10-05_2026-10-11.csv"',
  });
  const escaped = AWKWARD.map((text, index) => (index < 3 ? `'${text}` : text));
  t.strictSame(
    rowsOf(csv.text).map((row) => row.description),
    escaped,
  );
  t.strictSame(
    rowsOf((await api.get('entries', { ...WEEK, format: 'csv' })).text).map((row) => row.description),
    escaped,
  );

  const [report, about] = await workbookOf((await download('xlsx')).bytes);
  t.strictSame(report![1], ['=SUM(A1)', 1.5, 5400, 1]);
  t.strictSame(
    report!.slice(1).map(([text]) => text),
    [...AWKWARD.slice(0, -1), 'bell '],
  );
  t.strictSame(about![2], ['Total seconds', 37_779]);

  const lines = (await download('md')).text.trim().split('\n').slice(2);
  t.strictSame(new Set(lines.map((line) => line.split(/(?<!\\)\|/).length)), new Set([6]));
  t.match(lines.join('\n'), '| \\<b\\>\\[x\\](javascript:1)\\</b\\> |');
});

test('an export of stale or partial data says so in its name, its headers and its body', async (t) => {
  const { api, toggl, clock } = await setUp(t);
  toggl.add({ start: '2026-10-05' });
  await api.post('sync', WEEK);
  clock.advance(3600);
  toggl.failNext({ status: 500 }, { times: Infinity });

  for (const [doubt, query] of [
    ['stale', WEEK],
    ['partial', { period: '2026-10', allow_partial: true }],
    ['partial', { period: '2020-01', allow_partial: true }],
  ] as const) {
    const said = new RegExp(`This data is ${doubt}`);
    for (const path of ['reports/summary', 'entries']) {
      const { headers, text } = await api.get(path, { ...query, format: 'csv' });
      t.match(headers['content-disposition'], `_${doubt}.csv`);
      t.equal(headers['x-hourbridge-complete'], String(doubt !== 'partial'));
      t.match(rowsOf(text)[0].warning, said);
    }
    t.match((await api.get('reports/summary', { ...query, format: 'md' })).text, said);
    t.match(
      (await workbookOf((await api.get('reports/summary', { ...query, format: 'xlsx' })).bytes))[0]![1].at(-1),
      said,
    );
  }
});

test('an export cut by a limit says so', async (t) => {
  const { api, toggl } = await setUp(t);
  toggl.addAll(['a', 'b'].map((description) => ({ start: '2026-10-05', description })));
  const { text } = await api.get('reports/summary', { ...WEEK, group_by: 'description', limit: 1, format: 'csv' });
  t.equal(rowsOf(text)[0].warning, 'This is 1 of 2 rows.');
});

test('the CSV of entries is one snapshot, even if an entry moves during the download', async (t) => {
  const { api, toggl } = await setUp(t);
  const [first] = toggl.addAll(randomEntries(toggl.users, { from: '2026-10-05', days: 7, perDay: 50 }));
  await api.post('sync', WEEK);
  const selection = { range: { start: WEEK.start_date, end: WEEK.end_date } };

  const chunks: string[] = [];
  for await (const chunk of streamEntriesCsv(api.app.db, {
    selection,
    newestFirst: false,
    warning: undefined,
    links: {},
  })) {
    if (chunks.push(chunk) !== 2) continue;
    toggl.edit(first!.id, { start: '2026-10-11' });
    await api.post('sync', { ...WEEK, force: true });
  }
  t.strictSame(
    rowsOf(chunks.join(''))
      .map(({ id }) => Number(id))
      .sort(),
    [...toggl.entries.keys()],
  );
});

test('XLSX is refused past 100,000 rows', async (t) => {
  t.doesNotThrow(() => checkXlsxSize(100_000));
  t.throws(() => checkXlsxSize(100_001), { code: 'PAYLOAD_TOO_LARGE', message: /Use CSV/ });
});
