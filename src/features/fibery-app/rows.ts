import type { Day } from '../../core/days.js';
import { toHours } from '../../core/durations.js';
import { parseEntityKey } from '../../core/entities.js';
import { personKey, type Member, type Person } from '../../core/entries.js';
import { oneLine, truncate } from '../../core/text.js';
import type { Total } from '../../engine/reports/measures.js';
import type { Entity } from '../../engine/reports/shapes.js';
import type { EntryRow } from '../../engine/reports/sql/entry-lists.js';
import type { Row } from './schema.js';
import type { Position } from './sql/rows.js';

/** Fibery's limit for a text field. */
const MAX_TEXT_LENGTH = 1000;

/** A row and its place in the order of paging. */
export interface PositionedRow<R extends Row = Row> {
  position: Position;
  row: R;
}

const toFiberyText = (text: string | null): string | null => text && truncate(oneLine(text), MAX_TEXT_LENGTH);
const durationOf = (seconds: number): { hours: number; seconds: number } => ({ hours: toHours(seconds), seconds });
const titleOf = ({ title, label, key }: Entity): string => title ?? (label || key);
export const nameOf = (person: Person): string => person.name ?? personKey(person);

function referenceOf(entity: Entity | undefined): Pick<Row<'entity'>, 'key' | 'database' | 'type' | 'publicId'> {
  if (!entity) return { key: null, database: null, type: null, publicId: null };
  // The id of another workspace's entity would be auto-linked to a stranger in ours.
  const publicId = parseEntityKey(entity.key)?.workspace ? null : entity.id;
  return {
    key: toFiberyText(entity.key),
    database: toFiberyText(entity.database),
    type: toFiberyText(entity.type),
    publicId: toFiberyText(publicId),
  };
}

export function personRow(person: Member): Row<'person'> {
  const { id, email, active } = person;
  // Fibery matches emails case by case, and Toggl keeps whatever capitals were typed.
  return { id: String(id), name: toFiberyText(nameOf(person)), email, active, userEmail: email?.toLowerCase() ?? null };
}

export function entityRow(entity: Entity, own: Total, totalSeconds: number, parentId: string | null): Row<'entity'> {
  return {
    id: entity.key,
    name: toFiberyText(titleOf(entity)),
    ...referenceOf(entity),
    project: toFiberyText(entity.project),
    url: entity.url,
    state: toFiberyText(entity.state),
    ...durationOf(own.seconds),
    entries: own.entries,
    totalHours: toHours(totalSeconds),
    totalSeconds,
    estimateHours: entity.estimate_hours,
    parentId,
  };
}

export interface Week {
  name: string;
  start: Day;
  /** Later than `start` when the start date cuts the week short. */
  countedFrom: Day;
}

export function weeklyRow(week: Week, person: Person, entity: Entity | undefined, total: Total): Row<'weeklyTotal'> {
  const when = week.countedFrom === week.start ? week.name : `${week.name} (from ${week.countedFrom})`;
  return {
    id: `${week.start}/${person.id}/${entity?.key ?? 'unmatched'}`,
    name: toFiberyText([when, nameOf(person), entity ? titleOf(entity) : 'Unmatched time'].join(' · ')),
    week: week.name,
    weekStart: week.start,
    ...durationOf(total.seconds),
    entries: total.entries,
    ...referenceOf(entity),
    personId: String(person.id),
    entityId: entity?.key ?? null,
  };
}

export function entryRow(entry: EntryRow): Row<'timeEntry'> {
  return {
    id: String(entry.id),
    name: toFiberyText(entry.description.trim() || '(no description)'),
    day: entry.day,
    start: entry.start,
    stop: entry.stop,
    ...durationOf(entry.seconds),
    billable: entry.billable === 1,
    togglProject: toFiberyText(entry.togglProject),
    client: toFiberyText(entry.client),
    tags: (JSON.parse(entry.tags) as string[]).sort(),
    personId: String(entry.userId),
    entityId: entry.entityKey,
  };
}
