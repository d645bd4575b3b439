import { readCents, toCurrency, type Money } from '../../../core/money.js';

/** Null where a row has none. `unreadable` is an amount that is not known, which never stops a report on hours. */
export type RowAmount = Money | null | 'unreadable';

export const SIGNS: Partial<Record<string, string>> = { '€': 'EUR', '£': 'GBP' };

/** Three digits follow a mark of thousands too, but not after a lone zero, four digits or the other mark. */
const DECIMALS = /(?<!\p{L})([.,])(?:\d\d?|\d{4,}|(?<=(?:(?<![\d.,])0|\d{4}|\d(?!\1)[.,]\d{3})\1)\d{3})\D*$/u;

/** The mark of a cell that leaves no doubt of it. */
export const decimalMarkOf = (cell: string): string | undefined => DECIMALS.exec(cell)?.[1];

/** Whether a cell can be read in two ways, a thousand times apart. */
export const mayBeThousands = (cell: string): boolean => /^\D*[1-9]\d{0,2}[.,]\d{3}\D*$/.test(cell);

/** A spreadsheet may have formatted the cell as money. `currency` is from another cell, or from the column's name. */
export function readAmount(cell: string, currency: string | undefined, decimalMarks: ReadonlySet<string>): RowAmount {
  if (cell === '') return null;
  if (/^\d{1,12}\.\d\d$/.test(cell)) return { cents: Number(cell.replace('.', '')), currency: toCurrency(currency) };
  const [, before = '', number = '', after = ''] = /^([^\d-]*?)\s*(-?[\d\s.,'’]*\d)\s*(\D*)$/.exec(cell) ?? [];
  // In 12.345 the mark parts thousands, unless other cells use it for decimals.
  const mark = /^-?\d+([.,])\d{3}$/.exec(number)?.[1] ?? '';
  if (mark && decimalMarks.size > 1) return 'unreadable';
  const [cents, sign] = [readCents(decimalMarks.has(mark) ? `${number}0` : number), before + after];
  if (cents === undefined || !/^(?:[A-Za-z]{0,3}\p{Sc}?|\p{L}{1,3}\.?)$/u.test(sign)) return 'unreadable';
  const named = /^[A-Z]{3}$/.test(sign) ? sign : SIGNS[sign];
  return { cents, currency: toCurrency([currency, named].find(Boolean)) };
}

/** The amount of an entry that is in two files. If they differ, a rate changed in between and nothing says which is newer. */
export function combineAmounts(a: RowAmount, b: RowAmount): RowAmount {
  if (a === null || b === null) return a ?? b;
  if (a === 'unreadable' || b === 'unreadable') return a === 'unreadable' ? b : a;
  return a.cents === b.cents && a.currency === b.currency ? a : 'unreadable';
}
