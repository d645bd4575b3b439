import { DAY, SECOND } from '../../../../core/clock.js';
import { dayAt } from '../../../../core/days.js';
import { formatClock } from '../../../../core/durations.js';
import type { Header } from '../header.js';
import { DAY_SECONDS } from '../times.js';
import type { Archive } from './archive.js';

// A workbook holds dates, times and durations as numbers of days. Only a cell's format and column say which is meant.

/** `isTime` when the cell's format shows it as a date, a time or a duration. */
export type SheetCell = string | { value: number; isTime: boolean } | undefined;

/** The formats that a workbook need not spell out, including the East Asian ones. */
const isBuiltInTime = (id: number): boolean =>
  (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) || (id >= 50 && id <= 58);

const isTimeFormat = (code: string): boolean =>
  /[ydhms]/i.test(code.replace(/"[^"]*"|[\\_*].|\[(?!h+\]|m+\]|s+\])[^\]]*\]|general|standard/gi, ''));

/** For each cell style, whether it shows a number as a time. */
export async function readTimeStyles(archive: Archive, part: string): Promise<boolean[]> {
  const [codes, formats] = [new Map<number, string>(), [] as number[]];
  let section = '';
  await archive.parse(part, {
    open(name, { numFmtId, formatCode = '' }) {
      if (['numFmts', 'cellStyleXfs', 'cellXfs', 'dxfs'].includes(name)) section = name;
      if (name === 'numFmt' && section === 'numFmts') codes.set(Number(numFmtId), formatCode);
      if (name === 'xf' && section === 'cellXfs') formats.push(Number(numFmtId));
    },
  });
  return formats.map((id) => (codes.has(id) ? isTimeFormat(codes.get(id) ?? '') : isBuiltInTime(id)));
}

/** Day 0. The usual system counts a 29 February 1900, so this holds for every day after it. */
export const epochOf = (is1904: boolean): number => Date.parse(is1904 ? '1904-01-01' : '1899-12-30');

/** Strict workbooks write a date, a time or both as ISO text. */
export function fromIso(text: string, epoch: number): SheetCell {
  const [, day, time = '00:00:00'] = /^(\d{4}-\d\d-\d\d)?T?(\d\d:\d\d(?::[\d.]+)?)?Z?$/.exec(text) ?? [];
  const value = (Date.parse(`${day ?? '1970-01-01'}T${time}Z`) - (day ? epoch : 0)) / DAY;
  return /^\d/.test(text) && !Number.isNaN(value) && (day ?? text.includes(':')) ? { value, isTime: true } : text;
}

/** Fifteen digits are all that a spreadsheet keeps. Beyond them, 1.1 is 1.1000000000000001. */
export const plainText = (cell: SheetCell): string =>
  typeof cell === 'object' ? String(Number(cell.value.toPrecision(15))) : (cell ?? '');

/** The cells as a CSV export would have written them. */
export function toRecord(cells: readonly SheetCell[], { positions }: Header, epoch: number): string[] {
  return Array.from(cells, (cell, at) => {
    if (typeof cell !== 'object') return cell ?? '';
    const { value, isTime } = cell;
    const seconds = Math.round(value * DAY_SECONDS);
    // 1.005 is stored as a little less, so it is not rounded to cents here.
    if (at === positions.amount) return value.toFixed(6);
    if (value < 0) return plainText(cell);
    if (at === positions.duration && isTime) return formatClock(seconds).padStart(8, '0');
    if ((at === positions.startTime || at === positions.stopTime) && (isTime || value < 1))
      return formatClock(seconds % DAY_SECONDS).padStart(8, '0');
    // A larger number is a date without its dashes.
    if ((at === positions.startDate || at === positions.stopDate) && value < 100_000)
      return dayAt(epoch + seconds * SECOND);
    return plainText(cell);
  });
}
