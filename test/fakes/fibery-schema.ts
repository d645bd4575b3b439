import { randomUUID } from 'node:crypto';

export type Meta = Record<string, unknown>;

export interface FakeField {
  name: string;
  type: string;
  meta: Meta;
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
  /** Types by label, such as `{ Estimate: 'fibery/decimal' }`. */
  fields?: Record<string, string>;
  meta?: Meta;
}

export const DOCUMENT = 'Collaboration~Documents/Document';
export const SECRET = 'Collaboration~Documents/secret';
export const FINAL_STATES = ['Done', 'Dropped'];
const PRIMITIVES = ['text', 'int', 'decimal', 'bool', 'date', 'date-time', 'uuid'].map((name) => `fibery/${name}`);

export const isPrimitive = (field: FakeField) => PRIMITIVES.includes(field.type);
export const labelOf = ({ name }: { name: string }) => name.slice(name.indexOf('/') + 1);
const field = (name: string, type: string, meta: Meta = {}): FakeField => ({ name, type, meta });
const system = (name: string, type: string) => field(name, type, { [`${name}?`]: true, 'fibery/readonly?': true });
const idField = () => system('fibery/id', 'fibery/uuid');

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
    type(database)!.fields.push(field(name, fieldType, meta));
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

    addDatabase(name: string, { title = 'Name', workflow = false, fields = {}, meta = {} }: DatabaseOptions = {}) {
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
      if (!workflow) return;
      const states = addType(`workflow/state_${name}`, { 'fibery/enum?': true }, [
        idField(),
        field('enum/name', 'fibery/text', { 'ui/title?': true }),
        field('workflow/Final', 'fibery/bool'),
      ]);
      addField(name, 'workflow/state', states.name, { 'fibery/relation': randomUUID() });
      addField(name, 'assignments/assignees', 'fibery/user', {
        'fibery/relation': randomUUID(),
        'fibery/collection?': true,
      });
    },

    /** A to-one field in `from`, and its other end in `to`: a collection unless `oneToOne`. */
    relate(from: string, label: string, to: string, backLabel: string, { oneToOne = false, meta = {} } = {}) {
      const shared = { 'fibery/relation': randomUUID(), ...meta };
      addField(from, label, to, shared);
      addField(to, backLabel, from, { ...shared, ...(!oneToOne && { 'fibery/collection?': true }) });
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
        'fibery/fields': one.fields.map(({ name, type, meta, deleted = false }) => ({
          'fibery/id': `${one.id}:${name}`,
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
