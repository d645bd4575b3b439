import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { test, type Test } from 'tap';
import { readPages } from '../../../src/features/reports/commands/pages.js';
import { tempFolder } from '../../support/app.js';
import { isolated, MAIN, run } from '../../support/executable.js';

const LONG = 'A description that is far too long for a terminal of fifty columns';
const HEADER = 'User,Email,Description,Start date,Start time,Duration\n';
const ROWS = [
  `Ana Example,ana@example.com,${LONG} #1 [Scrum] [Task],2026-10-05,09:00:00,02:00:00`,
  `Ben Example,ben@example.com,${LONG} #1 [Scrum] [Task],2026-10-06,09:00:00,01:30:00`,
  'Ben Example,ben@example.com,Login fix #2 [Scrum] [Bug],2026-10-07,09:00:00,00:30:00',
  'Ben Example,ben@example.com,Login fix #2 [Scrum] [Bug],2026-09-28,09:00:00,05:00:00',
  'Ana Example,ana@example.com,Lunch,2026-10-11,12:00:00,01:00:00',
];

function exportOf(t: Test, rows = ROWS) {
  const path = join(tempFolder(t), 'export.csv');
  writeFileSync(path, HEADER + rows.join('\n'));
  return ['--file', path, '--period', '2026-W41'];
}

/** Runs the executable with a stdout that says it is a narrow terminal. */
async function onTerminal(t: Test, args: string[]) {
  const pretend = 'data:text/javascript,Object.assign(process.stdout, { isTTY: true, columns: 50 })';
  return (await promisify(execFile)(process.execPath, ['--import', pretend, MAIN, ...args], isolated(t, {}))).stdout;
}

test('a file that is written from a terminal has no colour and no cut text', async (t) => {
  const source = exportOf(t);
  const shown = await onTerminal(t, ['report', ...source]);
  t.ok(shown.includes('\x1b[') && shown.includes('…'), 'the terminal itself gets both');
  for (const command of ['report', 'entries', 'entity']) {
    const output = join(tempFolder(t), 'hours.txt');
    await onTerminal(t, [command, ...source, '--output', output]);
    const text = readFileSync(output, 'utf8');
    t.strictSame([text.includes(LONG), text.includes('\x1b'), text.includes('…')], [true, false, false], command);
  }
});

test('entries lists more than a page holds, and says so when a limit cuts it', async (t) => {
  const rows = Array.from(
    { length: 10_001 },
    (_, index) => `Ana Example,ana@example.com,Step ${index},2026-10-05,09:00:00,00:00:01`,
  );
  const { data } = (await run(t, ['entries', ...exportOf(t, rows), '--json'])).json;
  t.equal(new Set(data.entries.map((entry: any) => entry.description)).size, 10_001);
  t.has(data, { next_cursor: null, totals: { duration_seconds: 10_001 } });

  const { stdout } = await run(t, ['entries', ...exportOf(t), '--user', 'ben', '--limit', '1']);
  t.match(stdout, /2026-10-06 +Ben Example .* 1\.50 .*Total +2 entries +2\.00 .*This is 1 of 2 entries.*--cursor \S+/s);
});

test('pages that disagree are an error, and not a list that does not add up', async (t) => {
  const pages = [
    { next_cursor: 'next', total: 2 },
    { next_cursor: null, total: 3 },
  ];
  const paged = { ask: () => Promise.resolve({ data: pages.shift()! }), rowsOf: () => [] };
  await t.rejects(readPages({}, { ...paged, stampOf: ({ total }) => total }), /changed while/);
});

test('entries streams CSV to a file, and refuses an ending that it cannot write', async (t) => {
  const output = join(tempFolder(t), 'entries.CSV');
  await run(t, ['entries', ...exportOf(t), '--output', output]);
  t.match(readFileSync(output, 'utf8'), /^id,day,.*\n(.*2026-10-.*\n){4}$/);
  t.match(await run(t, ['entries', '--demo', '--output', 'entries.xlsx']), { code: 2, stderr: /cannot write xlsx/ });
});

test('entity shows one by its title, and lists them when none is named', async (t) => {
  const source = exportOf(t);
  t.match(
    (await run(t, ['entity', 'login fix', ...source])).stdout,
    /fibery:scrum\/bug\/2.*This period +0\.50.*All time, with descendants +5\.50.*Ben Example +0\.50.*2026-10-07 +0\.50/s,
  );
  const list = (await run(t, ['entity', '--type', 'bug', '--format', 'md', ...source])).stdout;
  t.match(list, /\| Login fix \| fibery:scrum\/bug\/2 \| +\| 0\.50 \| 5\.50 \|/);
  t.notMatch(list, LONG);
  t.match(await run(t, ['entity', 'login fix', '--over-estimate', ...source]), {
    code: 2,
    stderr: /--over-estimate is for the list/,
  });
});

test('report --compare adds the period before and the change', async (t) => {
  t.match(
    (await run(t, ['report', '--compare', '--group-by', 'user', ...exportOf(t)])).stdout,
    /Before +Change.*Ben Example +2\.00 +2:00:00 +2 +5\.00 +-3\.00.*against 2026-09-28 to 2026-10-04: 0%/s,
  );
});
