import { randomUUID } from 'node:crypto';

export type Meta = Record<string, unknown>;

/** Values by the API's field names. A relation holds the related object itself. */
export type Values = Record<string, any>;

/** Works out a formula for one entity. `rows` are all entities of the database that the field leads to. */
export type Compute = (row: Values, rows: Values[]) => unknown;

export interface FakeField {
  id: string;
  name: string;
  type: string;
  meta: Meta;
  compute?: Compute;
  deleted?: boolean;
}

export interface FakeType {
  id: string;
  name: string;
  meta: Meta;
  fields: FakeField[];
  deleted?: boolean;
}

export interface DatabaseOptions {
  /** The label of the title field. Real workspaces have `Name`, `name` and others. */
  title?: string;
  /** Adds a state and assignees. */
  workflow?: boolean;
  /** Another name for the assignees, such as `assignments/Assignees` or `Assignee`. False leaves them out. */
  assignees?: string | false;
  /** Types by label, such as `{ Estimate: 'fibery/decimal' }`. */
  fields?: Record<string, string>;
  /** Decimal fields with their units, such as `{ Estimate: 'DAYS' }`. */
  units?: Record<string, string>;
  meta?: Meta;
}

export const DOCUMENT = 'Collaboration~Documents/Document';
export const SECRET = 'Collaboration~Documents/secret';
export const FINAL_STATES = ['Done', 'Dropped'];
const PRIMITIVES = ['text', 'int', 'decimal', 'bool', 'date', 'date-time', 'uuid'].map((name) => `fibery/${name}`);

export const isPrimitive = (field: FakeField) => PRIMITIVES.includes(field.type);
export const labelOf = ({ name }: { name: string }) => name.slice(name.indexOf('/') + 1);
const field = (name: string, type: string, meta: Meta = {}): FakeField => ({ id: randomUUID(), name, type, meta });
const system = (name: string, type: string) => field(name, type, { [`${name}?`]: true, 'fibery/readonly?': true });
const idField = () => system('fibery/id', 'fibery/uuid');

/** Fields of any database, by label. */
export const valueIn = (row: Values | undefined, label: string) =>
  Object.entries(row ?? {}).find(([name]) => labelOf({ name }) === label)?.[1];

export type FakeSchema = ReturnType<typeof emptySchema>;

/** A workspace with nothing but Fibery's own types. */
export function emptySchema() {
  const types: FakeType[] = [];
  const type = (name: string) => types.find((one) => one.name === name && !one.deleted);
  function addType(name: string, meta: Meta, fields: FakeField[] = []) {
    types.push({ id: randomUUID(), name, meta, fields });
    return types.at(-1)!;
  }

  /** A label without a prefix gets that of the database's space. */
  function addField(database: string, label: string, fieldType: string, meta: Meta = {}) {
    const name = label.includes('/') ? label : `${database.split('/')[0]}/${label}`;
    const added = field(name, fieldType, meta);
    type(database)!.fields.push(added);
    return added;
  }

  function addNumber(database: string, label: string, unit: string, fieldType = 'fibery/decimal') {
    addField(database, label, fieldType, { 'ui/number-unit': unit });
  }

  /** A relation to users: a collection unless `toOne`. */
  function addPeople(database: string, label: string, { toOne = false } = {}) {
    addField(database, label, 'fibery/user', {
      'fibery/relation': randomUUID(),
      ...(!toOne && { 'fibery/collection?': true }),
    });
  }

  function renameType(from: string, to: string) {
    type(from)!.name = to;
    for (const one of types.flatMap(({ fields }) => fields)) if (one.type === from) one.type = to;
    if (type(`workflow/state_${from}`)) renameType(`workflow/state_${from}`, `workflow/state_${to}`);
  }

  for (const name of PRIMITIVES) addType(name, { 'fibery/primitive?': true });
  addType(DOCUMENT, {}, [idField(), field(SECRET, 'fibery/text')]);
  addType('fibery/user', { 'fibery/domain?': true, 'fibery/platform?': true }, [
    idField(),
    system('fibery/public-id', 'fibery/text'),
    field('user/name', 'fibery/text', { 'ui/title?': true }),
    field('user/email', 'fibery/text'),
  ]);

  return {
    types,
    type,
    addField,
    addNumber,
    addPeople,
    /** The name only. The fake's `renameDatabase` and `renameSpace` look after the entities too. */
    renameType,

    addDatabase(name: string, options: DatabaseOptions = {}) {
      const { title = 'Name', workflow = false, fields = {}, units = {}, meta = {} } = options;
      const { assignees = workflow && 'assignments/assignees' } = options;
      addType(name, { 'fibery/domain?': true, ...meta }, [
        idField(),
        system('fibery/public-id', 'fibery/text'),
        system('fibery/creation-date', 'fibery/date-time'),
        system('fibery/modification-date', 'fibery/date-time'),
      ]);
      addField(name, title, 'fibery/text', { 'ui/title?': true });
      for (const [label, fieldType] of Object.entries({ Description: DOCUMENT, ...fields })) {
        addField(name, label, fieldType);
      }
      for (const [label, unit] of Object.entries(units)) addNumber(name, label, unit);
      if (assignees) addPeople(name, assignees);
      if (!workflow) return;
      const states = addType(`workflow/state_${name}`, { 'fibery/enum?': true }, [
        idField(),
        field('enum/name', 'fibery/text', { 'ui/title?': true }),
        field('workflow/Final', 'fibery/bool'),
      ]);
      addField(name, 'workflow/state', states.name, { 'fibery/relation': randomUUID() });
    },

    /** A to-one field in `from`, and its other end in `to`: a collection unless `oneToOne`. */
    relate(from: string, label: string, to: string, backLabel: string, { oneToOne = false, meta = {} } = {}) {
      const shared = { 'fibery/relation': randomUUID(), ...meta };
      addField(from, label, to, shared);
      addField(to, backLabel, from, { ...shared, ...(!oneToOne && { 'fibery/collection?': true }) });
    },

    /**
     * A to-one field that Fibery works out, as a formula or a look-up. It has a relation's id but no other end.
     * Without `compute`, it holds whatever a test sets.
     */
    derive(from: string, label: string, to: string, kind: 'formula' | 'lookup', compute?: Compute) {
      const meta = {
        'fibery/relation': randomUUID(),
        'fibery/readonly?': true,
        'formula/formula?': true,
        ...(kind === 'lookup' && { 'formula/lookup?': true }),
      };
      Object.assign(addField(from, label, to, meta), { compute });
    },

    /** Deleted things stay listed, under a changed name. */
    deleteField(database: string, label: string) {
      const found = type(database)!.fields.find((one) => labelOf(one) === label)!;
      Object.assign(found, { deleted: true, name: `${found.name}_1a2b3c_deleted` });
    },

    /** The fields that lead to it stay live. */
    deleteDatabase(name: string) {
      const renamed = `${name}_1a2b3c_deleted`;
      Object.assign(type(name)!, { deleted: true, name: renamed });
      for (const one of types.flatMap(({ fields }) => fields)) if (one.type === name) one.type = renamed;
    },

    toJSON: () => ({
      'fibery/id': types[0]!.id,
      'fibery/meta': {},
      'fibery/types': types.map((one) => ({
        'fibery/id': one.id,
        'fibery/name': one.name,
        'fibery/deleted?': one.deleted ?? false,
        'fibery/meta': one.meta,
        'fibery/fields': one.fields.map(({ id, name, type, meta, deleted = false }) => ({
          'fibery/id': id,
          'fibery/name': name,
          'fibery/type': type,
          'fibery/deleted?': deleted,
          'fibery/meta': meta,
        })),
      })),
    }),
  };
}

/**
 * Scrum has Task, Bug, Story, Feature and Sprint. Dev has a Task too. `Product Team/User Story` is spelled the old way,
 * `GitHub/Pull Request` is synced, and `Reports/Digest` has only a title and a description.
 */
export function sampleSchema() {
  const schema = emptySchema();
  const decimal = 'fibery/decimal';
  schema.addDatabase('Scrum/Task', {
    title: 'name',
    workflow: true,
    fields: { Estimate: decimal, 'Tracked Hours': decimal, 'Completed On': 'fibery/date', Obsolete: decimal },
  });
  schema.addField('Scrum/Task', 'Remaining', decimal, { 'formula/formula?': true, 'fibery/readonly?': true });
  schema.addField('Scrum/Task', 'Story Points', 'fibery/int', { 'formula/formula?': true, 'formula/lookup?': true });
  schema.addField('Scrum/Task', 'Imported Hours', decimal, { 'fibery/readonly?': true });
  schema.deleteField('Scrum/Task', 'Obsolete');
  schema.addDatabase('Scrum/Bug', { title: 'Summary', workflow: true, fields: { 'Quality/Effort': 'fibery/int' } });
  schema.addDatabase('Scrum/Story', { workflow: true, fields: { Estimate: decimal } });
  schema.addDatabase('Scrum/Feature');
  schema.addDatabase('Scrum/Sprint');
  schema.addDatabase('Scrum/Epic');
  schema.addDatabase('Dev/Task', { workflow: true });
  schema.addDatabase('Product~Team/User~Story', { title: 'name' });
  schema.addDatabase('GitHub/Pull Request', { meta: { 'sync/source': { appName: 'GitHub' } } });
  schema.addDatabase('Reports/Digest');

  schema.relate('Scrum/Task', 'Waits For', 'Scrum/Task', 'Holds Up', { meta: { 'fibery/dependency?': true } });
  schema.relate('Scrum/Task', 'Parent', 'Scrum/Task', 'Subtasks');
  schema.relate('Scrum/Task', 'Sprint', 'Scrum/Sprint', 'Tasks');
  schema.relate('Scrum/Task', 'Story', 'Scrum/Story', 'Tasks');
  schema.relate('Scrum/Task', 'Epic', 'Scrum/Epic', 'Tasks');
  schema.relate('Scrum/Bug', 'Duplicate Of', 'Scrum/Bug', 'Duplicates');
  schema.relate('Scrum/Story', 'Part Of', 'Scrum/Feature', 'Stories');
  schema.relate('Scrum/Sprint', 'After', 'Scrum/Sprint', 'Before', { oneToOne: true });
  schema.deleteDatabase('Scrum/Epic');
  return schema;
}

/**
 * The shape that software teams usually build: Sub-task → Task → Feature and Sub-bug → Bug → Feature, all in Product.
 * The relations that are no parents come first in each database, so that taking the first one is wrong.
 *
 * | Database | Parent field | Estimate         | Assignees               | Formulas and look-ups                  |
 * | Sub-task | Task         | Estimate (H)     | assignments/assignees   | Feature (of its task)                  |
 * | Sub-bug  | Parent Bug   | Estimate (Hours) | Assignee, one person    | Feature (of its bug)                   |
 * | Task     | Feature      | Estimate (d)     | assignments/Assignees   | Planned Release (of its feature)       |
 * | Bug      | Feature      | Effort (Pt)      | Assignees, and Reporter | Suspected Feature (the newest feature) |
 * | Feature  |              | Size (weeks)     | assignments/assignees   | Latest Task                            |
 */
export function teamSchema() {
  const schema = emptySchema();
  const [subTask, subBug, task, bug] = ['Product/Sub-task', 'Product/Sub-bug', 'Product/Task', 'Product/Bug'];
  const [feature, sprint, release, team] = ['Product/Feature', 'Planning/Sprint', 'Planning/Release', 'People/Team'];
  const workflow = true;
  schema.addDatabase(subTask, { workflow, title: 'name', units: { Estimate: 'H' } });
  schema.addDatabase(subBug, { workflow, assignees: false, units: { Estimate: 'Hours' } });
  schema.addPeople(subBug, 'Assignee', { toOne: true });
  schema.addDatabase(task, { workflow, title: 'name', assignees: 'assignments/Assignees', units: { Estimate: 'd' } });
  schema.addDatabase(bug, { workflow, assignees: false, units: { 'Quality/Effort': 'Pt' } });
  schema.addPeople(bug, 'Reporter', { toOne: true });
  schema.addPeople(bug, 'Assignees');
  schema.addDatabase(feature, { workflow, units: { Size: 'weeks', Budget: 'EUR' } });
  schema.addDatabase(sprint, { units: { Capacity: 'DAYS' } });
  schema.addDatabase(release, { workflow });
  schema.addDatabase(team);
  schema.addPeople(team, 'Members');
  schema.addDatabase('Support/Case', { workflow });
  schema.addDatabase('Reports/Digest');
  schema.addField(task, 'Remaining Estimate', 'fibery/decimal', {
    'ui/number-unit': 'h',
    'formula/formula?': true,
    'fibery/readonly?': true,
  });

  const through = (first: string, second: string) => (row: Values) => valueIn(valueIn(row, first), second);
  schema.derive(subTask, 'Feature', feature, 'lookup', through('Task', 'Feature'));
  schema.derive(subBug, 'Feature', feature, 'lookup', through('Parent Bug', 'Feature'));
  schema.derive(task, 'Planned Release', release, 'lookup', through('Feature', 'Release'));
  schema.derive(bug, 'Suspected Feature', feature, 'formula', (_, features) => features.at(-1));
  schema.derive(feature, 'Latest Task', task, 'formula', (row, tasks) =>
    tasks.filter((one) => valueIn(one, 'Feature') === row).at(-1),
  );

  for (const database of [subTask, task, bug, feature]) {
    const plural = `${labelOf({ name: database })}s`;
    schema.relate(database, 'Team', team, plural);
    if (database !== feature) schema.relate(database, 'Sprint', sprint, plural);
    if (database === bug || database === feature) schema.relate(database, 'Release', release, plural);
  }
  schema.relate(sprint, 'Team', team, 'Sprints');
  schema.relate(task, 'Blocked By', task, 'Blocks', { meta: { 'fibery/dependency?': true } });
  schema.relate('Support/Case', 'Bug', bug, 'Cases');

  schema.relate(subTask, 'Task', task, 'Sub-tasks');
  schema.relate(subBug, 'Parent Bug', bug, 'Sub-bugs');
  schema.relate(task, 'Feature', feature, 'Tasks');
  schema.relate(bug, 'Feature', feature, 'Bugs');
  return schema;
}

/** Grows a schema to the size of a real one: 95 databases and about 2 MB. The new ones are `Space N/Record N`. */
export function pad(schema: FakeSchema) {
  const count = () => schema.types.filter(({ meta, deleted }) => meta['fibery/domain?'] && !deleted).length;
  for (let index = 1; count() < 95; index++) {
    const name = `Space ${index % 12}/Record ${index}`;
    schema.addDatabase(name, { title: index % 2 ? 'Name' : 'name', workflow: index % 4 === 0 });
    for (let at = 0; at < 30; at++) {
      schema.addField(name, `Field ${at}`, 'fibery/text', { 'ui/editor-settings': 'padding '.repeat(70) });
    }
  }
}
