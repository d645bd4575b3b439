import { z } from 'zod';
import { groupBy } from '../../core/collections.js';
import { isEntityDimension, type Dimension } from '../../core/dimensions.js';
import type { Duration } from '../../core/durations.js';
import type { Person } from '../../core/entries.js';
import { overheadKey } from '../catalog/targets.js';
import type { ListedEntity } from './entity-list.js';
import type { ListedEntry } from './entry-list.js';
import type { Column } from './exports/column.js';
import { fieldsOf } from './fields.js';
import { anyOf, moneyColumns } from './money/columns.js';
import { nameOfUser, type Entity, type User } from './shapes.js';
import type { Summary, SummaryRow } from './summary.js';

// Rows as lists under one line of column names, with each person and entity by name alone.

export const tableSchema = z.object({
  columns: z.array(z.string()),
  rows: z.array(z.array(z.union([z.string(), z.number(), z.boolean(), z.null()]))),
});
export type Table = z.output<typeof tableSchema>;

function toTable<Row>(rows: readonly Row[], columns: Column<Row>[]): Table {
  return {
    columns: columns.map(([name]) => name),
    rows: rows.map((row) => columns.map(([, cell]) => cell(row) ?? null)),
  };
}

/** Namesakes are told apart by their email. */
function namer(people: readonly Person[]): (user: User) => string {
  const byName = groupBy(people, ({ name }) => name);
  return (user) =>
    user.name !== null && (byName.get(user.name)?.length ?? 0) > 1
      ? `${user.name} (${user.email ?? user.id})`
      : nameOfUser(user);
}

const titleOf = (entity: Entity | null | undefined): string | undefined =>
  [entity?.title, entity?.label].find(Boolean) ?? undefined;

function durationColumns<Row>(prefix: string, of: (row: Row) => Duration | undefined): Column<Row>[] {
  return [
    [`${prefix}hours`, (row) => of(row)?.duration_hours],
    [`${prefix}seconds`, (row) => of(row)?.duration_seconds],
  ];
}

export function summaryTable(
  { rows, totals }: Summary,
  dimensions: readonly Dimension[],
  people: readonly Person[],
): Table {
  const nameOf = namer(people);
  return toTable(rows, [
    ...fieldsOf(dimensions).flatMap((field): Column<SummaryRow>[] => {
      if (field === 'user') return [[field, ({ user }) => user && nameOf(user)]];
      if (field === 'toggl_project_id' || !isEntityDimension(field)) return [[field, (row) => row[field]]];
      return [
        [field, (row) => row[field]?.key],
        [`${field}_title`, (row) => titleOf(row[field])],
      ];
    }),
    ...durationColumns<SummaryRow>('', (row) => row),
    ...(['previous', 'finished_days'] as const).flatMap((part) =>
      totals[part] ? durationColumns<SummaryRow>(`${part}_`, (row) => row[part]) : [],
    ),
    ...moneyColumns(totals, { inUnits: false }),
  ]);
}

export function entryTable(entries: readonly ListedEntry[], people: readonly Person[]): Table {
  const nameOf = namer(people);
  return toTable(entries, [
    ['id', ({ id }) => id],
    ['start', ({ start }) => start],
    ['user', ({ user }) => nameOf(user)],
    ['description', ({ description }) => description],
    ['entity', ({ entity, overhead }) => entity?.key ?? (overhead && overheadKey(overhead))],
    ['toggl_project', (entry) => entry.toggl_project],
    ['tags', ({ tags }) => tags.join(', ')],
    ['billable', ({ billable }) => billable],
    ...durationColumns<ListedEntry>('', (entry) => entry),
    ...moneyColumns(anyOf(entries), { inUnits: false }),
  ]);
}

export function entityTable(rows: readonly ListedEntity[]): Table {
  return toTable(rows, [
    ['entity', ({ entity }) => entity.key],
    ['title', ({ entity }) => titleOf(entity)],
    ['state', ({ entity }) => entity.state],
    ['assignees', ({ entity }) => entity.assignees.map(({ name, email }) => name ?? email).join(', ')],
    ['hours', (row) => row.totals.duration_hours],
    ['hours_with_descendants', (row) => row.totals_with_descendants.duration_hours],
    ['all_time_hours', (row) => row.all_time.duration_hours],
    ['all_time_hours_with_descendants', (row) => row.all_time_with_descendants.duration_hours],
    ['estimate_hours', ({ entity }) => entity.estimate_hours],
    ['over_hours', (row) => row.over_hours],
    ...(['totals_with_descendants', 'all_time_with_descendants'] as const).flatMap((part) =>
      moneyColumns(anyOf(rows.map((row) => row[part])), { inUnits: false }).map(
        ([name, cell]): Column<ListedEntity> => [
          `${part === 'totals_with_descendants' ? '' : 'all_time_'}${name}_with_descendants`,
          (row) => cell(row[part]),
        ],
      ),
    ),
  ]);
}
