import { isEntityDimension, type Dimension, type EntityDimension } from '../../../core/dimensions.js';
import type { ListedEntry } from '../entry-list.js';
import { fieldsOf } from '../fields.js';
import { TOTAL_FIELDS } from '../measures.js';
import { moneyColumns } from '../money/columns.js';
import type { Amounts } from '../money/sums.js';
import type { Entity } from '../shapes.js';
import type { Summary, SummaryRow } from '../summary.js';
import type { Cell, Column } from './column.js';

export interface Layout<Row> {
  headings: string[];
  cellsOf: (row: Row) => Cell[];
  /** The rows to write when there are none. */
  whenEmpty: Cell[][];
}

const ENTITY_FIELDS: Column<Entity>[] = [
  ['key', (entity) => entity.key],
  ['database', (entity) => entity.database],
  ['type', (entity) => entity.type],
  ['id', (entity) => entity.id],
  ['project', (entity) => entity.project],
  ['label', (entity) => entity.label],
  ['title', (entity) => entity.title],
  ['url', (entity) => entity.url],
  ['state', (entity) => entity.state],
  ['done', (entity) => entity.done],
  ['assignees', (entity) => entity.assignees.map(({ name, email }) => name ?? email).join(', ')],
  ['estimate_hours', (entity) => entity.estimate_hours],
  ['parent', (entity) => entity.parent?.key],
  ['found', (entity) => entity.found],
];

const USER_COLUMNS: Column<Pick<SummaryRow, 'user'>>[] = [
  ['user_id', ({ user }) => user?.id],
  ['user_email', ({ user }) => user?.email],
  ['user_name', ({ user }) => user?.name],
];

function entityColumns(dimension: EntityDimension): Column<SummaryRow>[] {
  return ENTITY_FIELDS.map(([field, cell]) => [
    `${dimension}_${field}`,
    ({ [dimension]: entity }) => entity && cell(entity),
  ]);
}

function summaryColumns(groupBy: readonly Dimension[], totals: Summary['totals']): Column<SummaryRow>[] {
  return [
    ...groupBy.flatMap((dimension): Column<SummaryRow>[] => {
      if (dimension === 'user') return USER_COLUMNS;
      return isEntityDimension(dimension) ? entityColumns(dimension) : [[dimension, (row) => row[dimension]]];
    }),
    // Hours stand first, since people read these files.
    ...[...new Set(['duration_hours' as const, ...TOTAL_FIELDS])].map((field): Column<SummaryRow> => [
      field,
      (row) => row[field],
    ]),
    // After the rest, which thus keep their places.
    ...(['toggl_project_id', 'client'] as const)
      .filter((field) => fieldsOf(groupBy).indexOf(field) >= groupBy.length)
      .map((field): Column<SummaryRow> => [field, (row) => row[field]]),
    ...(['previous', 'finished_days'] as const).flatMap((part): Column<SummaryRow>[] =>
      totals[part]
        ? [
            [`${part}_hours`, (row) => row[part]?.duration_hours],
            [`${part}_seconds`, (row) => row[part]?.duration_seconds],
          ]
        : [],
    ),
    ...moneyColumns(totals, { inUnits: true }),
  ];
}

const ENTRY_COLUMNS: Column<ListedEntry>[] = [
  ['id', (entry) => entry.id],
  ['day', (entry) => entry.day],
  ...USER_COLUMNS,
  ['description', (entry) => entry.description],
  ['start', (entry) => entry.start],
  ['stop', (entry) => entry.stop],
  ['duration_hours', (entry) => entry.duration_hours],
  ['duration_seconds', (entry) => entry.duration_seconds],
  ['entity_key', (entry) => entry.entity?.key],
  ['entity_title', (entry) => entry.entity?.title],
  ['matched_by', (entry) => entry.matched_by],
  ['project', (entry) => entry.project],
  ['toggl_project', (entry) => entry.toggl_project],
  ['client', (entry) => entry.client],
  ['tags', (entry) => entry.tags.join(', ')],
  ['billable', (entry) => entry.billable],
  ['toggl_task', (entry) => entry.toggl_task],
  ['overhead', (entry) => entry.overhead],
];

/**
 * Lays rows out under their headings. A warning becomes one more column, filled on every row: a note above or below
 * the table would break programs that read it, and would be lost by the first sort or filter.
 */
function tableLayout<Row>(columns: Column<Row>[], warning: string | undefined): Layout<Row> {
  const extra = warning === undefined ? [] : [warning];
  return {
    headings: [...columns.map(([heading]) => heading), ...extra.map(() => 'warning')],
    cellsOf: (row) => [...columns.map(([, cell]) => cell(row) ?? null), ...extra],
    whenEmpty: extra.map((text) => [...columns.map(() => null), text]),
  };
}

export function summaryLayout(
  groupBy: readonly Dimension[],
  totals: Summary['totals'],
  warning: string | undefined,
): Layout<SummaryRow> {
  return tableLayout(summaryColumns(groupBy, totals), warning);
}

export function entryLayout(totals: Partial<Amounts>, warning: string | undefined): Layout<ListedEntry> {
  return tableLayout([...ENTRY_COLUMNS, ...moneyColumns(totals, { inUnits: true })], warning);
}
