import { posix } from 'node:path';
import type { Database } from '../../../../store/database.js';
import { explainNoHeader, headerOf, MAX_LINES_ABOVE, refuseEntriesAbove, type Header } from '../header.js';
import type { OpenFile } from '../open-file.js';
import { quoted, refusal, refusalAt } from '../problems.js';
import type { Tables } from '../tables.js';
import { damaged, openArchive, type Archive } from './archive.js';
import { epochOf, plainText, readTimeStyles, toRecord, type SheetCell } from './cells.js';
import { readSheet, type Book } from './sheet.js';
import { readSharedStrings } from './strings.js';

const WORKBOOK = 'xl/workbook.xml';
/** A date that a spreadsheet left as text. */
const TEXT_DATE = /^\d\d?[/.-]\d\d?[/.-]\d+$/;

interface Sheet {
  name: string;
  part: string;
  isHidden: boolean;
}

async function openBook(archive: Archive, db: Database): Promise<{ book: Book; sheets: Sheet[] }> {
  // Each part is found by its id, and by its kind where there is only one.
  const parts = new Map<string, string>();
  await archive.parse('xl/_rels/workbook.xml.rels', {
    open(_, { Id: id = '', Type: type = '', Target: target }) {
      if (target) for (const key of [id, posix.basename(type)]) parts.set(key, posix.resolve('/xl', target).slice(1));
    },
  });

  const sheets: Sheet[] = [];
  let is1904 = false;
  await archive.parse(WORKBOOK, {
    open(tag, attributes) {
      const { name = '', state = 'visible', date1904 = '' } = attributes;
      const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1] ?? '';
      if (tag === 'sheet') sheets.push({ name, part: parts.get(id) ?? '', isHidden: state !== 'visible' });
      if (tag === 'workbookPr') is1904 ||= ['1', 'true'].includes(date1904);
    },
  });

  const stringAt = await readSharedStrings(archive, parts.get('sharedStrings') ?? 'xl/sharedStrings.xml', db);
  const timeStyles = await readTimeStyles(archive, parts.get('styles') ?? 'xl/styles.xml');
  return { book: { archive, stringAt, timeStyles, epoch: epochOf(is1904) }, sheets };
}

/** Reads a sheet that has an export's header. Of any other, it gives the first rows. */
async function readEntries(book: Book, file: string, part: string, tables: Tables): Promise<string[][] | undefined> {
  const above: [line: number, record: string[]][] = [];
  const found: {
    header?: Header;
    take?: ReturnType<Tables['open']>;
    textDate?: [number, string];
    isSwappable?: boolean;
  } = {};

  function takeRow(cells: SheetCell[], line: number): void {
    const date = cells[found.header?.positions.startDate ?? -1];
    const header = typeof date === 'object' ? undefined : headerOf(Array.from(cells, plainText), file, line);
    if (header && !found.take) {
      refuseEntriesAbove(file, header, above);
      Object.assign(found, { header, take: tables.open(file, header) });
    } else if (!found.take || !found.header) above.push([line, Array.from(cells, plainText)]);
    else {
      const record = toRecord(cells, (found.header = header ?? found.header), book.epoch);
      const text = record[found.header.positions.startDate ?? 0] ?? '';
      if (typeof date === 'object') found.isSwappable = found.isSwappable !== false && Number(text.slice(8)) <= 12;
      else if (TEXT_DATE.test(text)) found.textDate ??= [line, text];
      found.take(record, line);
    }
  }
  await readSheet(book, { file, part }, takeRow, () => above.length >= MAX_LINES_ABOVE);

  // A spreadsheet that expects the other order makes dates of what it can, with day and month swapped, and leaves the rest.
  if (found.textDate && found.isSwappable) {
    const [line, text] = found.textDate;
    const fix = 'The spreadsheet may have swapped their day and month. Use the file that Toggl exported.';
    throw refusalAt(file, line, `${quoted(text)} is text, but other dates in its column are not. ${fix}`);
  }
  return found.take ? undefined : above.map(([, record]) => record);
}

/** Every sheet with an export's header is read, and a hidden one only if no other has it. */
export async function readWorkbook(file: OpenFile, db: Database, tables: Tables, warnings: string[]): Promise<void> {
  const archive = await openArchive(file);
  if (!archive.has(WORKBOOK)) {
    throw refusal(file.name, 'is a ZIP archive but no XLSX workbook. Unpack it, or save it as XLSX or "CSV UTF-8".');
  }
  const { book, sheets } = await openBook(archive, db);

  const [read, others]: [string[], string[][]] = [[], []];
  for (const isHidden of [false, true]) {
    for (const { name, part } of read.length > 0 ? [] : sheets.filter((sheet) => sheet.isHidden === isHidden)) {
      if (!archive.has(part)) throw damaged(file.name);
      const label = sheets.length > 1 ? `${file.name}, sheet ${quoted(name)}` : file.name;
      const rows = await readEntries(book, label, part, tables);
      if (rows) others.push(...rows);
      else read.push(quoted(name));
    }
  }
  if (read.length === 0) throw refusal(file.name, explainNoHeader(others));
  if (read.length > 1) {
    warnings.push(`${file.name} has entries on the sheets ${read.join(', ')}. One that is on several counts once.`);
  }
}
