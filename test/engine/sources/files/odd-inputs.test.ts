import { execFileSync } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'tap';
import { tempFolder } from '../../../support/app.js';
import { csv, NO_END, on, read, readPaths } from './exports.js';

test('an export is read whole from a pipe', { skip: process.platform === 'win32' }, async (t) => {
  const pipe = join(tempFolder(t), 'pipe');
  execFileSync('mkfifo', [pipe]);
  // More than a pipe holds, so that it comes in several pieces.
  const rows = Array.from({ length: 2000 }, (_, index) => ({ Description: `Café ${index}` }));
  const [{ entries }] = await Promise.all([readPaths([pipe]), writeFile(pipe, csv(...rows))]);
  t.strictSame(entries.map(({ description }) => description).sort(), rows.map((row) => row.Description).sort());
});

test('a row with a duration and no date stops the command, so that its time is not lost', async (t) => {
  await t.rejects(read(t, csv({}, on(''))), /line 3: the row has no start date/);
});

test("a month's name is read after the year and in German's short form, but not when it fits two months", async (t) => {
  t.strictSame((await read(t, csv(on('2026-Mar-15'), on('16. Mrz 2026')))).days, ['2026-03-15', '2026-03-16']);
  await t.rejects(read(t, csv(on('15 jui 2026'))), /line 2: .*"15 jui 2026"/);
});

test('1,234 minutes is refused unless the start and stop show what the comma means', async (t) => {
  const minutes = { Duration: undefined, 'Duration (minutes)': '1,234' };
  await t.rejects(read(t, csv({ ...minutes, ...NO_END })), /line 2: .*"1,234"/);
  t.strictSame((await read(t, csv({ ...minutes, 'End time': '09:01:14' }))).seconds, [74]);
});

test('an entry counts once when one of two files has its start as a cut fraction of a day', async (t) => {
  const exact = csv({ 'Start time': '10:00:00', ...NO_END });
  t.strictSame((await read(t, [exact, csv({ 'Start time': '0.4167', ...NO_END })])).seconds, [5400]);
});

test('a row that names nobody counts apart from the others, with a warning', async (t) => {
  const { entries, warnings } = await read(t, csv({}, { User: '', Email: '' }));
  t.equal(new Set(entries.map(({ person }) => person.id)).size, 2);
  t.match(warnings.join(), /line 3: no person is named/);
});

test('a client is kept on a row that has no project', async (t) => {
  const { entries } = await read(t, csv({ Project: '', Client: 'Example Books' }));
  t.has(entries[0]!.project, { name: '(no project)', client: 'Example Books' });
});
