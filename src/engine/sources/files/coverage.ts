import { addDays, daysBetween, describeRange, lengthOf, type Range } from '../../../core/days.js';
import { MAX_RANGE_DAYS } from '../../../core/periods.js';
import { compareText } from '../../../core/text.js';
import type { Row } from './rows.js';

/** A weekend between two exports is no gap, even a long one. */
const MAX_QUIET_DAYS = 4;

/** The filters that need a column which an export may lack. */
const FILTERS = {
  billable: ['billable', 'Billable'],
  client: ['client', 'Client'],
  toggl_project: ['project', 'Project'],
  toggl_task: ['task', 'Task'],
  tag: ['tags', 'Tags'],
  exclude_client: ['client', 'Client'],
  exclude_toggl_project: ['project', 'Project'],
  exclude_tag: ['tags', 'Tags'],
} as const;

export type Filters = Partial<Record<keyof typeof FILTERS, unknown>>;

/** What the files' spans cover together, and the gaps that they leave inside it. */
export function coverageOf(spans: Range[]): { whole: Range; gaps: Range[] } | undefined {
  const [first, ...rest] = spans.toSorted((a, b) => compareText(a.start, b.start));
  if (!first) return undefined;
  const whole = { ...first };
  const gaps: Range[] = [];
  for (const { start, end } of rest) {
    if (daysBetween(whole.end, start) > MAX_QUIET_DAYS + 1) {
      gaps.push({ start: addDays(whole.end, 1), end: addDays(start, -1) });
    }
    if (end > whole.end) whole.end = end;
  }
  return { whole, gaps };
}

/** The span, or as much of its end as one report may cover. */
export function defaultRangeOf(whole: Range): Range {
  return lengthOf(whole) <= MAX_RANGE_DAYS ? whole : { start: addDays(whole.end, 1 - MAX_RANGE_DAYS), end: whole.end };
}

export function rangeWarnings({ whole, gaps }: { whole: Range; gaps: Range[] }, range: Range): string[] {
  const held = `The export has entries for ${describeRange(whole)}`;
  const isCut = range.start > whole.start && range.start === defaultRangeOf(whole).start;
  return [
    ...(range.start < whole.start || range.end > whole.end
      ? [`${held} only. Time on other days of ${describeRange(range)} is not in this total.`]
      : []),
    ...(isCut ? [`${held}, more than one report can cover. Those before ${range.start} are not in this total.`] : []),
    ...gaps
      .filter(({ start, end }) => start <= range.end && end >= range.start)
      .map((gap) => `No export file has entries for ${describeRange(gap)}. Check that none is missing.`),
  ];
}

type Field = (typeof FILTERS)[keyof Filters][0];
const FIELDS = [...new Set(Object.values(FILTERS).map(([field]) => field))];

/** For one day: the files whose entries lack a value that a filter needs. */
export type Lacks = [field: Field, file: string][];

export function lacksOf(rows: readonly Row[]): Lacks {
  return FIELDS.flatMap((field) => {
    const files = new Set(rows.filter((row) => row[field] === undefined).map(({ file }) => file));
    return Array.from(files, (file): Lacks[number] => [field, file]);
  });
}

export function filterWarnings(lacks: Lacks, filters: Filters): string[] {
  return (Object.keys(FILTERS) as (keyof Filters)[]).flatMap((filter) => {
    if (filters[filter] === undefined) return [];
    const [field, column] = FILTERS[filter];
    const files = new Set(lacks.flatMap(([lacking, file]) => (lacking === field ? file : [])));
    const outcome =
      filter === 'billable'
        ? 'count as not billable'
        : filter.startsWith('exclude_')
          ? 'are never left out'
          : 'never match';
    return Array.from(
      files,
      (file) =>
        `${filter === 'billable' ? 'Filtering or grouping by billable' : `The ${filter} filter`} may give a wrong total: ${file} has entries with no readable ${column} value, ` +
        `which ${outcome}. Export it again with that column.`,
    );
  });
}
