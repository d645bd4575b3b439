import { test } from 'tap';
import { startApp, tempFolder } from '../../../support/app.js';
import { launch, run, startServer } from '../../../support/executable.js';
import { matchWholeLists } from '../../../support/patterns.js';
import { launchInTerminal, NEEDS_TERMINAL } from '../../../support/terminal.js';
import { csv, fixture, on, save } from './exports.js';

const BOTH = ['--file', fixture('classic.csv'), '--file', fixture('new.csv')];

test('report --file totals the files over their own span, with no token', async (t) => {
  const { code, json } = await run(t, ['report', ...BOTH, '--group-by', 'entity', '--json']);
  t.equal(code, 0);
  t.strictSame(
    json.data.rows.map((row: any) => [row.entity?.key, row.duration_seconds]),
    [
      ['fibery:scrum/task/457', 91_800],
      ['fibery:scrum/task/456', 8862],
      [undefined, 3600],
    ],
  );
  t.hasStrict(json.metadata, { source: 'file', start_date: '2026-10-05', end_date: '2026-10-14', entries_fetched: 5 });
});

test('an unclear file is wrong use, and the flag that the message offers mends it', async (t) => {
  const args = ['report', '--file', ...save(tempFolder(t), [csv(on('01/02/2026'))])];
  t.match(await run(t, args), { code: 2, stderr: /--date-format DD\/MM\/YYYY/ });
  t.match(await run(t, [...args, '--date-format', 'DD/MM/YYYY']), { code: 0, stdout: /2026-02-01/ });
});

test('serve --file answers from the files', async (t) => {
  const { getJson } = await startServer(t, {}, BOTH);
  const { data } = await getJson('/api/v1/reports/aggregated');
  t.equal(data.users['ben@example.com'].statistics.total_duration_seconds, 97_200);
  t.equal((await getJson('/api/v1/users')).data.length, 2);
});

test('a filter on a column that a file lacks is warned of', async (t) => {
  const api = await startApp(t, {}, { files: [fixture('classic.csv'), fixture('new.csv')] });
  const warnings = async (query: object) => (await api.get('reports/summary', { ...query })).metadata.warnings;
  matchWholeLists(t, await warnings({ billable: false }), [/by billable .*new\.csv/]);
  matchWholeLists(t, await warnings({ client: 'Acme' }), [/client filter .*new\.csv/]);
  t.strictSame(await warnings({ tag: 'web' }), []);
  t.strictSame(await warnings({ billable: true, start_date: '2026-10-05', end_date: '2026-10-13' }), []);
});

test('a file of more entries than one batch reaches the store whole', async (t) => {
  const rows = Array.from({ length: 25_000 }, (_, index) => on(`2026-10-${10 + (index % 10)}`));
  const api = await startApp(t, {}, { files: save(tempFolder(t), [csv(...rows)]) });
  t.hasStrict((await api.get('reports/summary')).data.totals, { entries: 25_000, duration_seconds: 25_000 * 5400 });
});

test('--file - reads standard input, and a pipe gets escape codes as they are', async (t) => {
  const { child, ended } = launch(t, ['entries', '--file', '-', '--format', 'csv']);
  child.stdin.end(csv({ Description: 'A \x1b[31mred\x1b[0m task' }));
  t.match(await ended, { code: 0, stdout: ',A \x1b[31mred\x1b[0m task,' });
});

test('CSV for a terminal has no escape codes', NEEDS_TERMINAL, async (t) => {
  const folder = tempFolder(t);
  // The screen shows colours as nothing in any case, so this is a code that it would keep.
  save(folder, [csv({ Description: 'A\x1b]0;title\x07 back\b\b\u009b2Jspace' })]);
  const { screen } = await launchInTerminal(t, ['entries', '--file', 'a.csv', '--format', 'csv'], {}, folder).ended;
  t.match(screen, ',"A backspace",');
});
