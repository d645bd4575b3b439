import { isEntityDimension, type Dimension } from '../../../core/dimensions.js';
import { formatClock } from '../../../core/durations.js';
import { formatPlainHours } from '../../../core/format.js';
import { escapeMarkdown } from '../../../core/text.js';
import type { Totals } from '../measures.js';
import { nameOfEntity, nameOfUser, type Entity } from '../shapes.js';
import type { Summary, SummaryRow } from '../summary.js';

/** A table for people, as opposed to programs. Columns from `firstNumber` on are numbers. */
export interface ReadableTable {
  headings: string[];
  rows: string[][];
  footer?: string[];
  firstNumber?: number;
}

function describe(entity: Entity | null | undefined): string[] {
  if (!entity) return ['(unmatched)', ''];
  const note = entity.found === false ? 'not found' : entity.state;
  return [nameOfEntity(entity) + (note ? ` (${note})` : ''), entity.key];
}

function cellsOf(row: SummaryRow, dimension: Dimension): string[] {
  if (dimension === 'user') return [row.user ? nameOfUser(row.user) : ''];
  if (isEntityDimension(dimension)) return describe(row[dimension]);
  return [[row[dimension]].find(Boolean) ?? '(none)'];
}

export function figuresOf(totals: Totals): string[] {
  return [formatPlainHours(totals.duration_hours), formatClock(totals.duration_seconds), String(totals.entries)];
}

export function readableSummary({ rows, totals }: Summary, groupBy: readonly Dimension[]): ReadableTable {
  const names = groupBy.flatMap((dimension) => {
    const name = dimension.charAt(0).toUpperCase() + dimension.slice(1).replace('_', ' ');
    return isEntityDimension(dimension) ? [name, 'Key'] : [name];
  });
  return {
    headings: [...names, 'Hours', 'Time', 'Entries'],
    rows: rows.map((row) => [...groupBy.flatMap((dimension) => cellsOf(row, dimension)), ...figuresOf(row)]),
    footer: [...names.map((_, index) => (index === 0 ? 'Total' : '')), ...figuresOf(totals)],
    firstNumber: names.length,
  };
}

export function toMarkdown({ headings, rows, footer, firstNumber = Infinity }: ReadableTable): string {
  const line = (cells: string[]): string => `| ${cells.join(' | ')} |\n`;
  return [
    line(headings),
    line(headings.map((_, index) => (index >= firstNumber ? '---:' : '---'))),
    ...rows.map((row) => line(row.map(escapeMarkdown))),
    footer ? line(footer.map((cell) => cell && `**${cell}**`)) : '',
  ].join('');
}
