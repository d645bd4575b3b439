import { test } from 'tap';
import { matchWholeLists } from '../../../support/patterns.js';
import { csv, fixture, on, read, readPaths } from './exports.js';

test('identical rows are two entries in one file, and one in two', async (t) => {
  t.equal((await read(t, csv({}, {}))).entries.length, 2);
  t.equal((await read(t, [csv({}), csv({})])).entries.length, 1);
  t.equal((await read(t, [csv({}, {}), csv({}, {}, {}), csv({})])).entries.length, 3);
  t.equal((await readPaths([fixture('new.csv'), fixture('new.csv')])).entries.length, 3);
});

test('files of different layouts share their entries, and fill in each other’s columns', async (t) => {
  const { seconds, entries, warnings } = await readPaths([fixture('new.csv'), fixture('classic.csv')]);
  t.strictSame([seconds, warnings], [[7062, 3600, 91_800, 0, 1800], []]);
  t.match(entries[2], { billable: true, project: { client: 'Acme' } });

  const full = { 'Start time': '09:00:41', 'End time': '10:58:23', Duration: '1:57:42', Project: 'Moneyball' };
  const { entries: expected } = await read(t, csv(full));
  const poorer = [
    { Email: undefined },
    { User: undefined, Email: undefined },
    { Description: undefined, Project: undefined },
    { 'Start time': undefined, 'End time': undefined },
    { 'Start time': '9:00 AM', 'End time': '10:58 AM', Duration: '1.96' },
    { 'Start time': '9:01', Duration: '1:57' },
  ];
  for (const change of poorer) {
    const files = [csv(full), csv({ ...full, ...change })];
    t.strictSame((await read(t, files)).entries, expected);
    t.strictSame((await read(t, files.toReversed())).entries, expected);
  }
});

test('an entry that changed between two exports never passes in silence', async (t) => {
  await t.rejects(
    read(t, [csv({}), csv({ Duration: '2:00:00' })]),
    /b\.csv, line 2: .*2:00:00, but 1:30:00 in .*a\.csv/,
  );
  matchWholeLists(t, await read(t, [csv({ Tags: 'a' }), csv({ Tags: 'b' })]), {
    entries: { length: 1 },
    warnings: [/counts once/],
  });
  matchWholeLists(t, await read(t, [csv({}), csv({ Description: 'Other' })]), {
    entries: { length: 2 },
    warnings: [/Both count/],
  });
  t.match(await read(t, [csv({}), csv({ Email: 'ben@example.com' })]), {
    entries: { length: 2 },
    warnings: { length: 0 },
  });
});

test('an email tells people apart, and a name stands in where there is none', async (t) => {
  const people = async (...files: string[]) => {
    const { source, warnings } = await read(t, files);
    const { members } = await source.directory({});
    return { who: members.map(({ name, email }) => `${name} ${email}`).sort(), warnings };
  };
  const namesakes = csv({}, { Email: 'ana.b@example.com' });
  const later = csv({ Email: undefined, ...on('2026-10-06') });
  t.strictSame((await people(namesakes)).who, ['Ana ana.b@example.com', 'Ana ana@example.com']);
  t.strictSame((await people(later)).who, ['Ana null']);
  t.strictSame((await people(csv({}), later)).who, ['Ana ana@example.com']);
  matchWholeLists(t, await people(namesakes, later), {
    who: { length: 3 },
    warnings: [/several people are called "Ana"/],
  });
  const renamed = csv({ User: 'Ana New', Email: 'ANA@example.com', ...on('2026-10-06') }, {});
  t.strictSame((await people(renamed)).who, ['Ana New ana@example.com']);
});

test('a range that reaches beyond the files, or over a gap between them, is warned of', async (t) => {
  const { source } = await read(t, [csv({}, on('2026-10-09')), csv(on('2026-10-12')), csv(on('2026-12-01'))]);
  t.strictSame(source.defaultRange, { start: '2026-10-05', end: '2026-12-01' });
  t.strictSame(source.warnings!({ start: '2026-10-05', end: '2026-10-12' }), []);
  matchWholeLists(t, source.warnings!({ start: '2026-10-04', end: '2026-10-12' }), [/2026-10-05 to 2026-12-01 only/]);
  matchWholeLists(t, source.warnings!(source.defaultRange!), [
    /No export file has entries for 2026-10-13 to 2026-11-30/,
  ]);
  matchWholeLists(t, await read(t, csv({}, on('2006-10-05'))), {
    days: ['2026-10-05'],
    warnings: [/more than one report/],
  });
});
