import ExcelJS from 'exceljs';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { test } from 'tap';
import { matchWholeLists } from '../../../support/patterns.js';
import { read } from './exports.js';

const HEADER = ['Email', 'Description', 'Start date', 'Start time', 'End date', 'End time', 'Duration', 'Amount (EUR)'];
const TEXT = ['ana@example.com', 'Café', '2026-10-05', '09:00:00', '2026-10-06', '10:30:07', '25:30:07', '1.23'];
const at = (time: string) => new Date(`${time}Z`);
const REAL = [
  'ana@example.com',
  'Café',
  at('2026-10-05T00:00'),
  9 / 24,
  at('2026-10-06T00:00'),
  37_807 / 86_400,
  91_807 / 86_400,
  1.234,
];
const FORMATS = ['', '', 'dd/mm/yyyy', 'h:mm AM/PM', 'm/d/yy', 'hh:mm:ss', '[h]:mm:ss', '#,##0.00 "hrs"'];
const EXPECTED = {
  description: 'Café',
  start: '2026-10-05T09:00:00',
  stop: '2026-10-06T10:30:07',
  seconds: 91_807,
  amount: { cents: 123, currency: 'EUR' },
};

interface Options {
  formats?: string[];
  date1904?: boolean;
  useSharedStrings?: boolean;
}

/** A sheet whose name starts with `Hidden` is. */
async function workbook(
  sheets: Record<string, unknown[][]>,
  { formats = [], date1904 = false, ...options }: Options = {},
) {
  const book = new ExcelJS.Workbook();
  book.properties.date1904 = date1904;
  for (const [name, rows] of Object.entries(sheets)) {
    const sheet = book.addWorksheet(name, { state: name.startsWith('Hidden') ? 'hidden' : 'visible' });
    sheet.addRows(rows);
    formats.forEach((format, index) => (sheet.getColumn(index + 1).numFmt = format));
  }
  return Buffer.from(await book.xlsx.writeBuffer(options));
}

function edited(bytes: Buffer, part: string, edit: (xml: string) => string) {
  const parts = unzipSync(bytes);
  return Buffer.from(zipSync({ ...parts, [part]: strToU8(edit(Buffer.from(parts[part]!).toString())) }));
}
const SHEET = 'xl/worksheets/sheet1.xml';

test('text cells, real cells and both date systems give the same entry', async (t) => {
  const rich = { richText: [{ text: 'Ca' }, { text: 'fe\u0301', font: { bold: true } }] };
  const forms: Record<string, Promise<Buffer>> = {
    text: workbook({ A: [HEADER, TEXT] }),
    'strings in the cells': workbook({ A: [HEADER, TEXT] }, { useSharedStrings: false }),
    'text in several styles': workbook({ A: [HEADER, TEXT.with(1, rich as never)] }),
    real: workbook({ A: [HEADER, REAL] }, { formats: FORMATS }),
    1904: workbook({ A: [HEADER, REAL] }, { formats: FORMATS, date1904: true }),
    'a duration shown as a time of day': workbook({ A: [HEADER, REAL] }, { formats: FORMATS.with(6, 'h:mm') }),
    'no formats': workbook({ A: [HEADER, REAL] }),
    'a formula': workbook(
      { A: [HEADER, REAL.with(6, { formula: 'E2+F2-C2-D2', result: REAL[6] } as never)] },
      { formats: FORMATS },
    ),
    'decimal hours': workbook({ A: [HEADER, REAL.with(6, 25.5)] }, { formats: FORMATS.with(6, '0.00 "h"') }),
    'a title and totals': workbook(
      { A: [['October'], [], HEADER, REAL, [], ['Total', null, null, null, null, null, REAL[6]]] },
      { formats: FORMATS },
    ),
    'among others': workbook({
      Summary: [
        ['Member', 'Duration'],
        ['Ana', 3],
      ],
      Hidden: [HEADER, TEXT.with(3, '08:00:00')],
      Entries: [HEADER, TEXT],
      Empty: [],
    }),
  };
  for (const [name, bytes] of Object.entries(forms)) {
    const { entries } = await read(t, await bytes);
    t.has(entries, { length: 1, 0: EXPECTED }, name);
  }
});

test('half a cent is rounded up, as the spreadsheet shows it', async (t) => {
  const { entries } = await read(t, await workbook({ A: [HEADER, REAL.with(7, 1.005)] }, { formats: FORMATS }));
  t.equal(entries[0]!.amount?.cents, 101);
});

test('prefixed tags, cells with no place and ISO dates are read', async (t) => {
  const text = (value: string) =>
    `<x:c t="inlineStr"><x:is><x:t>${value}</x:t><x:rPh><x:t>no</x:t></x:rPh></x:is></x:c>`;
  const iso = (value: string) => `<x:c t="d"><x:v>${value}</x:v></x:c>`;
  const rows = [
    ['Email', 'Description', 'Start date', 'Start time', 'Duration'].map(text),
    [
      text('a@example.com'),
      text('One_x000D_\ntwo &amp; three'),
      iso('2026-10-05T00:00:00'),
      iso('09:15:00'),
      iso('1899-12-31T01:00:00'),
    ],
  ];
  const xml = `<x:worksheet xmlns:x="x"><x:sheetData>${rows.map((cells) => `<x:row>${cells.join('')}</x:row>`).join('')}</x:sheetData></x:worksheet>`;
  const { entries } = await read(
    t,
    edited(await workbook({ A: [] }), SHEET, () => xml),
  );
  t.has(entries[0], { description: 'One\ntwo & three', start: '2026-10-05T09:15:00', seconds: 90_000 });
});

test('every sheet of entries is read, and what is on two counts once', async (t) => {
  const { seconds, warnings } = await read(
    t,
    await workbook({ All: [HEADER, TEXT, TEXT.with(0, 'ben@example.com')], Ana: [HEADER, TEXT] }),
  );
  t.same(seconds, [91_807, 91_807]);
  matchWholeLists(t, warnings, [/sheets "All", "Ana"/]);
});

test('a workbook that cannot be trusted is refused with the cause', async (t) => {
  const good = await workbook({ A: [HEADER, TEXT] });
  const claiming = (bytes: number) => {
    const copy = Buffer.from(good);
    copy.writeUInt32LE(bytes, copy.lastIndexOf(SHEET) - 22);
    return copy;
  };
  const refusals: [Buffer, RegExp][] = [
    [
      await workbook({ Notes: [['x']], A: [HEADER, TEXT, TEXT.with(6, '#REF!')] }),
      /sheet "A", line 3: "#REF!" cannot be read as a duration/,
    ],
    [
      await workbook({
        A: [
          ['Member', 'Duration'],
          ['Ana', 3],
        ],
      }),
      /summary export/,
    ],
    [await workbook({ A: [TEXT, HEADER] }), /line 1: this entry is above the header/],
    [await workbook({ A: [HEADER, REAL, TEXT.with(2, '13/05/2026')] }, { formats: FORMATS }), /line 3: .*swapped/],
    [good.subarray(0, good.length / 2), /damaged/],
    [edited(good, SHEET, (xml) => xml.slice(0, xml.indexOf('</sheetData>'))), /damaged/],
    [edited(good, SHEET, (xml) => xml.replace('</sheetData>', `${' '.repeat(5e6)}$&`)), /damaged/],
    [claiming(2e9), /unpacks to more than the limit of 1 GB/],
    [claiming(100), /damaged/],
    [Buffer.from(zipSync({ 'a.csv': strToU8('x') })), /ZIP archive but no XLSX workbook/],
  ];
  for (const [bytes, message] of refusals) await t.rejects(read(t, bytes), { message });
});
