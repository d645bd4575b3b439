import type { Day } from '../../core/days.js';

/** Raise this when a type, field or filter changes. Every copy then gets a full sync. */
export const SCHEMA_VERSION = 1;

export const TYPE_IDS = ['person', 'entity', 'weeklyTotal', 'timeEntry'] as const;
export type TypeId = (typeof TYPE_IDS)[number];

interface Relation {
  kind?: 'native';
  cardinality: 'many-to-one';
  name: string;
  targetName: string;
  targetType: TypeId | 'fibery/user';
  targetFieldId: string;
}

interface Field {
  name: string;
  type: 'id' | 'text' | 'number' | 'date' | 'array[text]';
  subType?: string;
  format?: { format: 'Number'; unit: string; precision: number };
  relation?: Relation;
}

const text = (name: string, subType?: string): Field => ({ name, type: 'text', ...(subType && { subType }) });
const integer = (name: string): Field => ({ name, type: 'number', subType: 'integer' });
const hours = (name: string): Field => ({
  name,
  type: 'number',
  format: { format: 'Number', unit: 'h', precision: 2 },
});
const day = (name: string): Field => ({ name, type: 'date', subType: 'day' });
const link = (name: string, targetType: TypeId, targetName: string): Field => ({
  ...text(`${name} Id`),
  relation: { cardinality: 'many-to-one', name, targetName, targetType, targetFieldId: 'id' },
});

const BASE = { id: { name: 'Id', type: 'id' }, name: text('Name') } satisfies Record<string, Field>;
const DURATION = { hours: hours('Hours'), seconds: integer('Seconds') };
// Every Fibery database has a Public Id and a Type of its own, so ours need other names.
const REFERENCE = {
  key: text('Entity Key'),
  database: text('Entity Database'),
  type: text('Entity Type'),
  publicId: text('Entity Public Id'),
};

const FIELDS = {
  person: {
    ...BASE,
    email: text('Email', 'email'),
    active: text('Active', 'boolean'),
    userEmail: {
      ...text('User Email'),
      relation: {
        kind: 'native',
        cardinality: 'many-to-one',
        name: 'User',
        targetName: 'Toggl People',
        targetType: 'fibery/user',
        targetFieldId: 'user/email',
      },
    },
  },
  entity: {
    ...BASE,
    ...REFERENCE,
    project: text('Project'),
    url: text('URL', 'url'),
    state: text('Entity State'),
    ...DURATION,
    entries: integer('Entries'),
    totalHours: hours('Hours With Descendants'),
    totalSeconds: integer('Seconds With Descendants'),
    estimateHours: hours('Estimate'),
    parentId: link('Parent', 'entity', 'Children'),
  },
  weeklyTotal: {
    ...BASE,
    week: text('Week'),
    weekStart: day('Week Start'),
    ...DURATION,
    entries: integer('Entries'),
    ...REFERENCE,
    personId: link('Person', 'person', 'Weekly Totals'),
    entityId: link('Tracked Entity', 'entity', 'Weekly Totals'),
  },
  timeEntry: {
    ...BASE,
    day: day('Day'),
    start: { name: 'Start', type: 'date' },
    stop: { name: 'Stop', type: 'date' },
    ...DURATION,
    billable: text('Billable', 'boolean'),
    togglProject: text('Toggl Project'),
    client: text('Client'),
    tags: { name: 'Tags', type: 'array[text]', subType: 'multi-select' },
    personId: link('Person', 'person', 'Time Entries'),
    entityId: link('Tracked Entity', 'entity', 'Time Entries'),
  },
} satisfies Record<TypeId, Record<string, Field>>;

/** Fibery empties a field that a row leaves out, so a row has them all. */
export type Row<Type extends TypeId = TypeId> = { id: string } & Record<
  Exclude<keyof (typeof FIELDS)[Type], 'id'>,
  string | number | boolean | string[] | null
>;

export function schemaOf(types: readonly TypeId[]): Record<string, Record<string, Field>> {
  // A relation to a type that is not synced would have no database to point at. Its key stays, as text.
  const fit = ({ relation, ...field }: Field): Field =>
    relation?.kind === 'native' || types.some((type) => type === relation?.targetType)
      ? { ...field, ...(relation && { relation }) }
      : field;
  const fieldsOf = (type: TypeId): Record<string, Field> => ({
    ...Object.fromEntries(Object.entries<Field>(FIELDS[type]).map(([id, field]) => [id, fit(field)])),
    __syncAction: text('Sync Action'),
  });
  return Object.fromEntries(types.map((type) => [type, fieldsOf(type)]));
}

export function synchronizerConfig(historyStart: Day | undefined): object {
  return {
    version: SCHEMA_VERSION,
    types: [
      { id: 'person', name: 'Person', default: true },
      { id: 'entity', name: 'Tracked Entity', default: true },
      { id: 'weeklyTotal', name: 'Weekly Total', default: true },
      // Fibery's plans count synced rows.
      { id: 'timeEntry', name: 'Time Entry', default: false },
    ],
    filters: [
      {
        id: 'startDate',
        title: `Start date (${historyStart ?? 'the first entry'} if empty)`,
        type: 'datebox',
        optional: true,
      },
      { id: 'people', title: 'People', type: 'multidropdown', datalist: true, optional: true },
      { id: 'databases', title: 'Databases (Fibery spaces)', type: 'multidropdown', datalist: true, optional: true },
    ],
  };
}
