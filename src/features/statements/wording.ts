import { formatClock } from '../../core/durations.js';
import { formatDay, formatHours, formatRange } from '../../core/format.js';
import { foldAccents } from '../../core/names.js';
import { formatBilled } from '../closings/index.js';
import type { Figures, Statement } from './shapes.js';

export const periodOf = ({ start_date: start, end_date: end }: Pick<Statement, 'start_date' | 'end_date'>): string =>
  formatRange({ start, end });

export const titleOf = (statement: Statement): string => `Statement for ${statement.client}, ${periodOf(statement)}`;

export function originOf({ closing, as_of_day: day }: Statement): string {
  return `${closing === null ? 'As tracked on' : 'As recorded on'} ${formatDay(day)}`;
}

/** For a file's name and the header that carries it, so in plain letters. */
export function fileNameOf({ client }: Statement): string {
  return ['statement', ...(foldAccents(client).match(/[a-z\d]+/g) ?? [])].join('-').slice(0, 60);
}

/** Where nothing is billable, the team does not use the mark, and "not billable" would tell its client that work is free. */
export const tellsBillable = ({ entries = [] }: Statement): boolean => entries.some(({ billable }) => billable);

export type FigureColumn = [heading: string, cell: (row: Omit<Figures, 'entries'>) => string];

/** The columns of figures, as people read them. */
export function figureColumns({ totals }: Statement, isRounded: boolean): FigureColumn[] {
  const amount: FigureColumn = [
    'Amount',
    (row) => formatBilled(row.amounts) || (row.unrated_seconds ? 'No rate' : '–'),
  ];
  return [
    ['Exact time', (row) => formatClock(row.duration_seconds)],
    [isRounded ? 'Rounded hours' : 'Hours', (row) => formatHours(row.rounded_seconds ?? row.duration_seconds)],
    ...(totals.amounts ? [amount] : []),
  ];
}
