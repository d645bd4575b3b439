import { groupBy } from '../../../core/collections.js';
import { isEntityDimension, type Dimension } from '../../../core/dimensions.js';
import { formatClock, toHours } from '../../../core/durations.js';
import { formatPlainHours } from '../../../core/format.js';
import { escapeMarkdown } from '../../../core/text.js';
import type { Totals } from '../measures.js';
import { readableMoney } from '../money/columns.js';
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
  const value = row[dimension];
  if (typeof value === 'boolean') return [value ? 'yes' : 'no'];
  return [[value].find(Boolean) ?? '(none)'];
}

export function figuresOf(totals: Totals): string[] {
  return [formatPlainHours(totals.duration_hours), formatClock(totals.duration_seconds), String(totals.entries)];
}

function comparedOf({ previous, finished_days: finished, ...own }: Summary['totals']): string[] {
  if (!previous) return [];
  const change = toHours((finished ?? own).duration_seconds - previous.duration_seconds);
  return [
    ...[finished ?? [], previous].flat().map(({ duration_hours: hours }) => formatPlainHours(hours)),
    `${change > 0 ? '+' : ''}${formatPlainHours(change)}`,
  ];
}

export function readableSummary({ rows, totals }: Summary, asked: readonly Dimension[]): ReadableTable {
  const projects = groupBy(rows, (row) => row.toggl_project);
  const hasNamesakes = [...projects.values()].some((same) => new Set(same.map((row) => row.toggl_project_id)).size > 1);
  const dimensions = hasNamesakes ? [...new Set([...asked, 'client' as const])] : asked;
  const names = dimensions.flatMap((dimension) => {
    const name = dimension.charAt(0).toUpperCase() + dimension.slice(1).replace('_', ' ');
    return isEntityDimension(dimension) ? [name, 'Key'] : [name];
  });
  const compared = totals.previous ? [...(totals.finished_days ? ['Finished days'] : []), 'Before', 'Change'] : [];
  const money = readableMoney(totals);
  return {
    headings: [...names, 'Hours', 'Time', 'Entries', ...compared, ...money.headings],
    rows: rows.map((row) => [
      ...dimensions.flatMap((dimension) => cellsOf(row, dimension)),
      ...figuresOf(row),
      ...comparedOf(row),
      ...money.cellsOf(row),
    ]),
    footer: [
      ...names.map((_, index) => (index === 0 ? 'Total' : '')),
      ...figuresOf(totals),
      ...comparedOf(totals),
      ...money.cellsOf(totals),
    ],
    firstNumber: names.length,
  };
}

export function toMarkdown({ headings, rows, footer, firstNumber = Infinity }: ReadableTable): string {
  const line = (cells: string[]): string => `| ${cells.join(' | ')} |\n`;
  return [
    line(headings),
    line(headings.map((_, index) => (index >= firstNumber ? '---:' : '---'))),
    ...rows.map((row) => line(row.map(escapeMarkdown))),
    footer ? line(footer.map((cell) => cell && `**${escapeMarkdown(cell)}**`)) : '',
  ].join('');
}
