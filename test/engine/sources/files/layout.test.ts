import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { test } from 'tap';
import { tempFolder } from '../../../support/app.js';
import { hasStrictWholeLists, matchWholeLists } from '../../../support/patterns.js';
import { csv, fixture, on, read, readPaths, save } from './exports.js';

const NEW = readFileSync(fixture('new.csv'), 'utf8').slice(1);

test('a row of the classic layout becomes an entry', async (t) => {
  const { entries, seconds, warnings } = await readPaths([fixture('classic.csv')]);
  t.strictSame(seconds, [7062, 3600, 91_800, 0]);
  hasStrictWholeLists(t, entries[0], {
    day: '2026-10-05',
    person: { email: 'ana@example.com', name: 'Ana Example' },
    description: 'Design UI #456 [Scrum] [Task] [Moneyball]',
    start: '2026-10-05T09:00:00',
    stop: '2026-10-05T10:57:42',
    billable: true,
    project: { name: 'Moneyball', client: 'Acme' },
    tags: ['design', 'web'],
  });
  t.strictSame(warnings, []);
});

test('in the new layout a dash is empty, and Duration wins over stop minus start', async (t) => {
  const { entries, seconds } = await readPaths([fixture('new.csv')]);
  t.strictSame(seconds, [91_800, 0, 1800]);
  t.strictSame([entries[1]!.project, entries[1]!.tags], [null, []]);
});

test('a file saved another way gives the same entries, with no warning', async (t) => {
  const { entries } = await read(t, NEW);
  const variants = {
    'UTF-16 with tabs': iconv.encode(NEW.replaceAll('","', '"\t"'), 'utf-16le', { addBOM: true }),
    'UTF-16 BE without a mark': iconv.encode(NEW, 'utf-16be'),
    'semicolons and a sep line': `sep=;\r\n${NEW.replaceAll('","', '";"').replaceAll('\n', '\r\n')}`,
    'old Mac line ends': NEW.replaceAll('\n', '\r'),
    'no last line end': NEW.trimEnd(),
    'a title': `The "October, 2026 report\n\nDuration,27:00:00\n${NEW}`,
    'blank rows': NEW.replaceAll('\n', '\n  \n,,,\n'),
    'header case and spaces': NEW.replace(/.*/, (header) => header.toUpperCase().replaceAll('","', ' ", "')),
    'an empty last column': NEW.replaceAll('\n', ',\n'),
    'a code fence': `\`\`\`csv\n${NEW}\`\`\`\n`,
    'joined to itself': `${NEW}\uFEFF${NEW}`,
  };
  for (const [name, content] of Object.entries(variants)) {
    const result = await read(t, content);
    t.strictSame([result.entries, result.warnings], [entries, []], name);
  }
});

test('a code page is recognised from the text, and named as a guess', async (t) => {
  const samples = {
    'windows-1252': ['José Müller', 'Réunion – “café” à 5 €', 'Søren på møde', 'Revisão de código', 'Größe ändern'],
    'windows-1250': ['Łukasz', 'Wójcik, przegląd', 'Jiří Dvořák', 'Győző tűzfal'],
    'windows-1251': ['Иван', 'Тест схемы', 'Встреча с клиентом', 'Перевірка коду'],
    'windows-1253': ['Συνάντηση με πελάτη'],
    'windows-1254': ['Müşteri toplantısı'],
    'windows-1255': ['פגישה עם לקוח'],
    'windows-1256': ['اجتماع مع العميل'],
    'windows-1257': ['Sanāksme ar klientu, pārbaude un labošana, rēķins'],
    macintosh: ['Réunion générale à Genève'],
    shift_jis: ['会議の準備', 'ソフト表示'],
    gbk: ['客户会议和代码审查', '开发'],
    big5: ['客戶會議與程式審查'],
    cp949: ['개발', '고객 회의 준비', '똠방각하 회의록 작성'],
  };
  for (const [encoding, texts] of Object.entries(samples)) {
    for (const Description of texts) {
      const { entries, warnings } = await read(t, iconv.encode(csv({}, { Description }), encoding));
      t.strictSame(entries.map(({ description }) => description).sort(), [Description, 'Work'].sort());
      matchWholeLists(t, warnings, [new RegExp(`line 3: .* guessed .*\\(${encoding}\\)`)]);
    }
  }
});

test('one stray byte does not garble a UTF-8 file', async (t) => {
  const bytes = Buffer.from(csv({ Description: 'Caf?' }, { Description: 'Встреча' }));
  bytes[bytes.indexOf('?')] = 0xe9;
  const { entries, warnings } = await read(t, bytes);
  matchWholeLists(t, entries, [{ description: 'Café' }, { description: 'Встреча' }]);
  matchWholeLists(t, warnings, [/line 2: this is not UTF-8/]);
});

test('characters and line ends survive the cuts between the pieces of a long file', async (t) => {
  const rows = Array.from({ length: 4000 }, () => ({ Description: '会議の準備\n表示' }));
  const text = csv(...rows).replaceAll('\n', '\r\n');
  for (const encoding of ['utf-8', 'utf-16le', 'shift_jis']) {
    const { entries } = await read(t, iconv.encode(text, encoding));
    t.equal(entries.filter(({ description }) => description === '会議の準備\n表示').length, 4000, encoding);
    await t.rejects(read(t, iconv.encode(`${text}x,y`, encoding)), /line 8002: /);
  }
});

test('every row that cannot be read is named by its line, counting titles and line breaks in cells', async (t) => {
  const text = csv(
    { Description: 'two\nlines' },
    { Duration: 'soon' },
    { 'Start date': '2026-02-30' },
    { Duration: '' },
  );
  await t.rejects(read(t, `Title\n\n${text}`.replaceAll('\n', '\r\n')), {
    code: 'INVALID_PARAMS',
    message: /a\.csv, line 6: "soon" .*\n.*line 7: "2026-02-30" .*\n.*line 8: "" cannot be read as a duration/,
  });
  const many = csv(...Array.from({ length: 25 }, () => ({ Duration: '#####' })));
  await t.rejects(read(t, many), /line 11: .*\nAnd 15 more rows cannot be read/);
});

test('a damaged row stops the reading', async (t) => {
  const three = csv({}, { Description: 'X' }, { Description: 'Y' });
  await t.rejects(read(t, three.replace('X', 'a, b')), /line 3: the row has 9 cells and the header 8/);
  await t.rejects(read(t, three.slice(0, -20)), /line 4: .*cut short/);
  await t.rejects(read(t, three.replace('X', '"X')), /line 3: the row does not end/);
  await t.rejects(read(t, three.replace('X', '5" disk')), /line 3: a quote is out of place/);
  await t.rejects(read(t, three.replace('X', '"X').replace('Y', 'Y"')), /line 3: a quote .* takes in the rows below/);
  await t.rejects(read(t, csv({ Duration: 'X', Tags: '' }).replace('X', '1,5')), /line 2: the row has 10 cells/);
  await t.rejects(read(t, three.replace(/(.*\n)(.*\n)/, '$2$1')), /line 1: this entry is above the header/);
  await t.rejects(read(t, three.replace('End time', 'duration')), /line 1: the column "Duration" is there twice/);
});

test('a row of totals and a running timer count for nothing, and are named', async (t) => {
  const text = csv({ Description: 'Total' }, { 'End date': '', 'End time': '', Duration: '' });
  const { seconds, warnings } = await read(t, `${text}Total,,,,,,,3:00:00\n,,,,,,,3:00:00\n`);
  t.strictSame(seconds, [5400]);
  matchWholeLists(t, warnings, [/line 3: .*running timer/, /line 4: .*totals/, /line 5: .*totals/]);
});

test('a row with a duration and no end counts', async (t) => {
  const { seconds, warnings } = await read(t, csv({}, { 'End date': '', 'End time': '', Duration: '01:00:00' }));
  t.strictSame([seconds, warnings], [[3600, 5400], []]);
});

test('a folder stands for the exports in it', async (t) => {
  const folder = tempFolder(t);
  const [first] = save(folder, [csv({}), csv({ Description: 'More', 'Start time': '08:00:00' })]);
  for (const other of ['notes.txt', '~$open.xlsx', '._a.csv']) writeFileSync(join(folder, other), 'no export');
  t.strictSame((await readPaths([folder, first!])).seconds, [5400, 5400]);
});

test("a folder's other spreadsheets and archives are not passed over in silence", async (t) => {
  const folder = tempFolder(t);
  save(folder, [csv({})]);
  for (const other of ['may.xls', 'june.csv.gz', 'notes.txt', '~$may.xls']) writeFileSync(join(folder, other), '');
  const { warnings } = await readPaths([folder]);
  matchWholeLists(t, warnings, [/june\.csv\.gz was not read/, /may\.xls was not read/]);
});

test('the column of amounts is found however its currency is set off', async (t) => {
  for (const heading of ['Amount （EUR）', 'Amount\u00A0(EUR)', 'Amount [EUR]', 'Amount (€)', 'billable_amount_eur']) {
    const { entries } = await read(t, csv({ [heading]: '1.50' }));
    t.strictSame(entries[0]!.amount, { cents: 150, currency: 'EUR' }, heading);
  }
});

test('any cell that shows the decimal mark settles those with three digits after it', async (t) => {
  const others = { '0.500': 1250, '1234.500': 1250, '1,234.500': 1250, '10.500': 1_250_000, '1.234.500': 1_250_000 };
  for (const [other, cents] of Object.entries({ ...others, 'kr.50': 1_250_000 })) {
    const { entries } = await read(t, csv({ Amount: '12.500' }, { Amount: other, 'Start time': '09:01:00' }));
    t.equal(entries[0]!.amount?.cents, cents, other);
  }
  matchWholeLists(t, (await read(t, csv({ Amount: '12.500' }))).warnings, [/line 2: .*"12.500".*thousands/]);
  t.same((await read(t, csv({ Amount: '12.500' }, { Amount: '1,50' }))).warnings, []);
});

test('rows in any order, over many pieces of a file, all arrive', async (t) => {
  const rows = Array.from({ length: 6000 }, (_, index) => ({
    ...on(`2026-10-${10 + ((index * 7) % 20)} 09:${10 + (index % 50)}`),
    Description: `Cafe\u0301 ${'é'.repeat(index % 40)}`,
  }));
  const { entries } = await read(t, csv(...rows));
  t.same([entries.length, entries.every(({ description }) => /^Café(?: é+)?$/.test(description))], [6000, true]);
});

test('what is not a detailed export is refused with its name', async (t) => {
  const cases: [string | Buffer, RegExp][] = [
    ['', /a\.csv is empty/],
    ['PK\x03\x04\x14\0', /XLSX/],
    [Buffer.from('d0cf11e0a1b11ae1', 'hex'), /XLS workbook/],
    [Buffer.from('1f8b0800', 'hex'), /gzip/],
    ['%PDF-1.7', /PDF/],
    ['[\n{"duration": 5}]', /JSON/],
    ['<!doctype html>', /HTML/],
    ['Project,Client,Title,Duration\nMoneyball,Acme,Work,01:00:00\n', /summary export/],
    [csv({ Duration: undefined }), /no "Duration" column/],
    [csv({ 'Start date': undefined }), /no "Start date" column/],
    ['a,b\n1,2\n', /no header/],
  ];
  for (const [content, message] of cases) await t.rejects(read(t, content), { code: 'INVALID_PARAMS', message });

  const folder = tempFolder(t);
  await t.rejects(readPaths([folder]), /is a folder with no/);
  await t.rejects(readPaths([join(folder, 'none.csv')]), /none\.csv does not exist/);
  const large = save(folder, [NEW]);
  truncateSync(large[0]!, 1_000_000_001);
  await t.rejects(readPaths(large), { code: 'PAYLOAD_TOO_LARGE', message: /1 GB/ });
});

test('a header alone is an empty export, and says so', async (t) => {
  matchWholeLists(t, await read(t, NEW.split('\n')[0]!), {
    entries: { length: 0 },
    warnings: [/header but no entries/],
  });
});
