import { formatPlainHours } from '../../../core/format.js';
import { plural } from '../../../core/text.js';
import type { EntityList } from '../../../engine/reports/entity-list.js';
import type { EntityReport } from '../../../engine/reports/entity-report.js';
import { figuresOf } from '../../../engine/reports/exports/readable.js';
import type { Totals } from '../../../engine/reports/measures.js';
import { anyOf, readableMoney } from '../../../engine/reports/money/columns.js';
import { nameOfEntity, nameOfUser, type Entity } from '../../../engine/reports/shapes.js';
import type { Block } from './document.js';

const FIGURES = ['Hours', 'Time', 'Entries'];

const hoursOf = ({ duration_hours }: Totals): string => formatPlainHours(duration_hours);
const orBlank = (hours: number | null): string => (hours === null ? '' : formatPlainHours(hours));
const stateOf = ({ found, state }: Entity): string => (found === false ? 'not found' : (state ?? ''));

function factsOf(entity: Entity): string {
  const { assignees, estimate_hours: estimate, parent } = entity;
  return [
    `${nameOfEntity(entity)} (${entity.key})`,
    stateOf(entity),
    assignees.length > 0 && `assigned to ${assignees.map(({ name, email }) => name ?? email).join(', ')}`,
    estimate !== null && `estimated at ${formatPlainHours(estimate)} h`,
    parent && `under ${parent.title ?? parent.key}`,
  ]
    .filter(Boolean)
    .join(' · ');
}

export function entityBlocks(report: EntityReport): Block[] {
  const { totals, totals_with_descendants: whole, children } = report;
  const hasChildren = children.length > 0;
  const below = hasChildren ? ', with descendants' : '';
  const money = readableMoney(anyOf([whole, report.stored_totals]));
  const headings = [...FIGURES, ...money.headings];
  const cellsOf = (time: Totals): string[] => [...figuresOf(time), ...money.cellsOf(time)];
  const breakdown = (heading: string, rows: [string, Totals][]): Block =>
    rows.length > 0 && {
      headings: [heading + below, ...headings],
      rows: rows.map(([name, time]) => [name, ...cellsOf(time)]),
      firstNumber: 1,
    };
  return [
    factsOf(report.entity),
    {
      headings: ['Total', ...headings],
      rows: [
        ...(hasChildren ? [['This period, own', ...cellsOf(totals)]] : []),
        [`This period${below}`, ...cellsOf(whole)],
        ['All time, with descendants', ...cellsOf(report.stored_totals)],
      ],
      firstNumber: 1,
    },
    breakdown(
      'User',
      report.by_user_with_descendants.map((row) => [nameOfUser(row.user), row]),
    ),
    breakdown(
      'Day',
      report.by_day_with_descendants.map((row) => [row.day, row]),
    ),
    hasChildren && {
      headings: ['Descendant', 'Key', 'State', 'Own hours', 'With descendants', ...money.headings],
      rows: children.map((child) => [
        '· '.repeat(child.depth - 1) + nameOfEntity(child.entity),
        child.entity.key,
        stateOf(child.entity),
        hoursOf(child.totals),
        hoursOf(child.totals_with_descendants),
        ...money.cellsOf(child.totals_with_descendants),
      ]),
      firstNumber: 3,
    },
    whole.entries === 0 &&
      report.stored_totals.entries > 0 &&
      'It has no time in this selection. For all its people and days, use --period all-time.',
  ];
}

export function entityListBlocks({ rows, total_rows, next_cursor }: EntityList): Block[] {
  if (total_rows === 0) return ['No tracked work fits this selection.'];
  const more = next_cursor === null ? '' : ` For more, add --cursor ${next_cursor}`;
  const money = readableMoney(anyOf(rows.map((row) => row.totals_with_descendants)));
  return [
    {
      headings: [
        'Entity',
        'Key',
        'State',
        'Period',
        'All time',
        'Estimate',
        'Over',
        ...money.headings.map((name) => `${name}, period`),
      ],
      rows: rows.map(({ entity, over_hours: over, ...time }) => [
        nameOfEntity(entity),
        entity.key,
        stateOf(entity),
        hoursOf(time.totals_with_descendants),
        hoursOf(time.all_time_with_descendants),
        orBlank(entity.estimate_hours),
        orBlank(over !== null && over > 0 ? over : null),
        ...money.cellsOf(time.totals_with_descendants),
      ]),
      firstNumber: 3,
    },
    'The hours include descendants, so the rows do not add up.',
    rows.length < total_rows && `This is ${rows.length} of ${plural(total_rows, 'entity', 'entities')}.${more}`,
  ];
}
