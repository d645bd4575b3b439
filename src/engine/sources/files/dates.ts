import { addDays, daysBetween, isDay, type Day } from '../../../core/days.js';
import { AppError } from '../../../core/errors.js';
import { foldText } from '../../../core/text.js';
import { atLine, quoted } from './problems.js';
import type { Table } from './tables.js';

const FORMATS = { dmy: 'DD/MM/YYYY', mdy: 'MM/DD/YYYY', ymd: 'YY/MM/DD' };
export type DateOrder = keyof typeof FORMATS;
const ORDERS = Object.keys(FORMATS) as DateOrder[];

const MONTH_LANGUAGES = ['en', 'de', 'fr', 'es', 'it', 'pt', 'nl', 'sv', 'da', 'pl', 'ru', 'uk', 'tr'];
const SERIAL = /^([3-6]\d{4})(?:[.,]\d+)?$/;
/** Day 0 of a spreadsheet's serial numbers. */
const SERIAL_EPOCH = '1899-12-30';

/** Only the order of day, month and year is taken from `--date-format`. */
export function parseDateFormat(format: string): DateOrder {
  const letters = format.toLowerCase().replace(/[\W_]/g, '');
  const order = ORDERS.find((name) => name === letters.replace(/(.)\1+/g, '$1'));
  if (order) return order;
  const choices = Object.values(FORMATS).join(', ');
  throw new AppError('INVALID_PARAMS', `--date-format must be like one of ${choices}, not ${quoted(format)}.`);
}

let monthNames: [name: string, month: number][] | undefined;

function monthNamed(word: string): number | undefined {
  monthNames ??= MONTH_LANGUAGES.flatMap((language) =>
    // Some languages inflect the month after a day.
    [{}, { day: 'numeric' } as const].flatMap((day) => {
      const format = new Intl.DateTimeFormat(language, { ...day, month: 'long', timeZone: 'UTC' });
      return Array.from({ length: 12 }, (_, month): [string, number] => {
        const name = format.formatToParts(Date.UTC(2001, month)).find(({ type }) => type === 'month');
        return [foldText(name?.value ?? ''), month + 1];
      });
    }),
  );
  const start = word === 'mrz' ? 'märz' : word;
  const [month, other] = new Set(monthNames.flatMap(([name, number]) => (name.startsWith(start) ? number : [])));
  return other === undefined ? month : undefined;
}

function dayOf(year = '', month = '', day = ''): Day | undefined {
  const text = `${year.length === 2 ? '20' : ''}${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`;
  return isDay(text) && text >= '1970' ? text : undefined;
}

/** The day that a cell names, if days are written in this order. Most spellings name the same day in any. */
function readDate(cell: string, order: DateOrder): Day | undefined {
  const text = foldText(cell).replace(/^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /, '');
  const serial = SERIAL.exec(text)?.[1];
  if (serial) return addDays(SERIAL_EPOCH, Number(serial));
  if (/^\d{8}$/.test(text)) return dayOf(text.slice(0, 4), text.slice(4, 6), text.slice(6));

  const parts = text.replace(/(?<=\d)(?:st|nd|rd|th)\b| de /g, ' ').match(/[^\s,./年月日년월일-]+/g) ?? [];
  if (parts.length !== 3) return undefined;
  const [a = '', b = '', c = ''] = parts;
  const word = parts.find((part) => /^\p{L}{3,}$/u.test(part));
  if (word) {
    const [first = '', second] = parts.filter((part) => part !== word);
    const month = String(monthNamed(word));
    return first.length === 4 ? dayOf(first, month, second) : dayOf(second, month, first);
  }
  if (a.length === 4 || order === 'ymd') return dayOf(a, b, c);
  return order === 'dmy' ? dayOf(c, b, a) : dayOf(c, a, b);
}

function narrow(orders: DateOrder[], test: (order: DateOrder) => boolean): DateOrder[] {
  return orders.some(test) ? orders.filter(test) : orders;
}

/** Of orders in which every date exists, those that the rest of the table does not speak against. */
function likelyOrders(possible: DateOrder[], dates: string[], overnight: Table['overnight']): DateOrder[] {
  // With two-digit years, the part that varies least is the year.
  const years = (order: DateOrder): number => new Set(dates.map((date) => readDate(date, order)?.slice(0, 4))).size;
  const fewest = Math.min(...possible.map(years));

  return narrow(
    narrow(possible, (order) => years(order) === fewest),
    (order) =>
      overnight.every(([startDate, stopDate]) => {
        const [start, stop] = [readDate(startDate, order), readDate(stopDate, order)];
        return !start || !stop || Math.abs(daysBetween(start, stop)) < 7;
      }),
  );
}

function findOrder({ file, dates: lines, overnight }: Table, warnings: string[]): DateOrder {
  const at = (date: string, message: string): string => atLine(file, lines.get(date) ?? 0, message);
  const dates = [...lines.keys()].filter((date) => ORDERS.some((order) => readDate(date, order)));

  let possible = ORDERS;
  let witness = '';
  for (const date of dates) {
    const fitting = possible.filter((order) => readDate(date, order));
    if (fitting.length === 0) {
      const other = `${quoted(witness)} on line ${lines.get(witness) ?? 0}`;
      const problem = `${quoted(date)} has day and month in another order than ${other}. Write all dates the same way.`;
      throw new AppError('INVALID_DATE_FORMAT', at(date, problem));
    }
    if (fitting.length < possible.length) [possible, witness] = [fitting, date];
  }

  const orders = likelyOrders(possible, dates, overnight);
  const readings = (date: string): Set<Day | undefined> => new Set(orders.map((order) => readDate(date, order)));
  const unclear = dates.find((date) => readings(date).size > 1);
  if (unclear === undefined) return orders[0] ?? 'ymd';

  const fix = orders.map((order) => `--date-format ${FORMATS[order]} for ${readDate(unclear, order) ?? ''}`);
  const problem = `day and month cannot be told apart in ${quoted(unclear)}.`;
  // Neither Toggl nor any widely used locale writes the month first with dots.
  if (orders[0] === 'dmy' && /^\d+\. ?\d+\. ?\d{4}/.test(unclear)) {
    warnings.push(at(unclear, `${quoted(unclear)} was read with the day first. If that is wrong, add --date-format.`));
    return 'dmy';
  }
  throw new AppError('INVALID_DATE_FORMAT', at(unclear, `${problem} Add ${fix.join(', or ')}.`));
}

/** The day of each date in a table; undefined for one that cannot be read. One order holds for the whole table. */
export function readDates(
  table: Table,
  given: DateOrder | undefined,
  warnings: string[],
): Map<string, Day | undefined> {
  const order = given ?? findOrder(table, warnings);
  return new Map(Array.from(table.dates.keys(), (date) => [date, readDate(date, order)]));
}
