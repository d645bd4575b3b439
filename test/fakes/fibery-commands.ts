import {
  DOCUMENT,
  isPrimitive,
  SECRET,
  type FakeField,
  type FakeSchema,
  type FakeType,
  type Values,
} from './fibery-schema.js';

export interface Workspace {
  schema: FakeSchema;
  rowsOf(database: string): Values[];
  create(database: string, values: Values): Values;
  update(database: string, row: Values, values: Values): void;
  /** Names of databases, and UUIDs of entities, on which every command fails. */
  forbidden: Set<string>;
}

export class Refusal extends Error {
  constructor(name: string, message: string) {
    super(message);
    this.name = `entity.error/${name}`;
  }
}

const COMPARISONS: Record<string, (a: any, b: any) => boolean> = {
  '=': (a, b) => a === b,
  '>': (a, b) => a > b,
  'q/in': (a, b) => b.includes(a),
};

/** Each command is checked whole, and comes back as a function that carries it out. */
export function commandsOf(workspace: Workspace): Record<string, ((args: any) => () => unknown) | undefined> {
  const { schema, forbidden } = workspace;

  function typeCalled(name: string) {
    const type = schema.type(name);
    if (!type) throw new Refusal('schema-type-not-found', `The database ${name} was not found.`);
    if (forbidden.has(name)) throw new Refusal('permission-denied', `No access to ${name}.`);
    return type;
  }

  function fieldCalled(type: FakeType, name: string) {
    const field = type.fields.find((one) => one.name === name && !one.deleted && schema.type(one.type));
    if (!field) throw new Refusal('schema-field-not-found', `The field ${name} was not found in ${type.name}.`);
    return field;
  }

  const show = (field: FakeField, value: unknown) =>
    value !== undefined && value !== null && field.type === 'fibery/decimal' ? `${value as number}` : (value ?? null);

  function requireLimit(query: any) {
    if (query['q/limit'] === undefined) throw new Refusal('query-limit-expr-not-found', 'q/limit is missing.');
  }

  function selector(type: FakeType, select: unknown[]): (row: Values) => Values {
    const valueOf = (row: Values, name: string) => {
      const { compute, type: target } = fieldCalled(type, name);
      return compute ? compute(row, workspace.rowsOf(target)) : row[name];
    };
    const columns = select.map((item): [string, (value: any) => unknown] => {
      if (typeof item === 'string') {
        const field = fieldCalled(type, item);
        if (!isPrimitive(field)) throw new Refusal('query-primitive-field-expr-invalid', `${item} is no scalar.`);
        return [item, (value) => show(field, value)];
      }
      const [name, inner] = Object.entries<any>(item as object)[0]!;
      const field = fieldCalled(type, name);
      if (!field.meta['fibery/collection?']) {
        if (!Array.isArray(inner)) throw new Refusal('query-select-field-expr-invalid', `${name} is no collection.`);
        const pick = selector(schema.type(field.type)!, inner);
        return [name, (value) => (value ? pick(value) : null)];
      }
      if (Array.isArray(inner)) {
        throw new Refusal('query-select-collection-field-vector-shape-invalid', `${name} needs a sub-query.`);
      }
      requireLimit(inner);
      const pick = selector(schema.type(field.type)!, inner['q/select']);
      return [name, (value) => (value?.length ? value.slice(0, inner['q/limit']).map(pick) : null)];
    });
    return (row) => Object.fromEntries(columns.map(([name, read]) => [name, read(valueOf(row, name))]));
  }

  function condition(type: FakeType, where: any[] | undefined, params: Values): (row: Values) => boolean {
    if (!where) return () => true;
    const [operator, ...operands] = where;
    if (operator === 'q/and') {
      const parts = operands.map((part) => condition(type, part, params));
      return (row) => parts.every((part) => part(row));
    }
    const [[name], param] = operands;
    const compare = COMPARISONS[operator];
    if (!compare || !(param in params)) throw new Refusal('query-where-expr-invalid', 'The filter is invalid.');
    fieldCalled(type, name);
    return (row) => compare(row[name], params[param]);
  }

  function checkWritable(type: FakeType, values: Values) {
    for (const [name, value] of Object.entries(values)) {
      const field = fieldCalled(type, name);
      if (field.meta['fibery/readonly?'] || field.meta['formula/formula?']) {
        throw new Refusal('entity-update-read-only-fields-invalid', `${name} is read-only.`);
      }
      const fits: Record<string, boolean> = {
        'fibery/int': Number.isInteger(value),
        'fibery/decimal': value !== '' && Number.isFinite(Number(value)),
        'fibery/text': typeof value === 'string' && value.length <= 1000,
        [DOCUMENT]: value?.[SECRET] !== undefined,
      };
      if (value !== null && fits[field.type] === false) throw new Refusal('parse-field-failed', `${name} is invalid.`);
    }
  }

  const scalarsOf = (type: FakeType, row: Values) =>
    Object.fromEntries(type.fields.filter(isPrimitive).map((field) => [field.name, show(field, row[field.name])]));

  return {
    'fibery.schema/query': () => () => schema.toJSON(),

    'fibery.entity/query'({ query, params = {} }) {
      const type = typeCalled(query['q/from']);
      requireLimit(query);
      if (query['q/limit'] > 1000) throw new Refusal('query-limit-invalid', 'At most 1,000 rows at a time.');
      const pick = selector(type, query['q/select']);
      const matches = condition(type, query['q/where'], params);
      const by = query['q/order-by']?.[0][0][0];
      return () => {
        const rows = workspace.rowsOf(type.name).filter(matches);
        if (by) rows.sort((a, b) => (a[by] < b[by] ? -1 : 1));
        return rows.slice(0, query['q/limit']).map(pick);
      };
    },

    'fibery.entity/update'({ type: name, entity: { 'fibery/id': uuid, ...values } }) {
      const type = typeCalled(name);
      checkWritable(type, values);
      const row = workspace.rowsOf(name).find((one) => one['fibery/id'] === uuid);
      if (!row) throw new Refusal('entity-not-found', `There is no entity ${uuid}.`);
      if (forbidden.has(uuid)) throw new Refusal('permission-denied', `No access to ${uuid}.`);
      return () => {
        workspace.update(name, row, values);
        return scalarsOf(type, row);
      };
    },

    'fibery.entity/create'({ type: name, entity }) {
      const type = typeCalled(name);
      const { 'fibery/id': uuid, ...values } = entity;
      checkWritable(type, values);
      if (uuid !== undefined && !/^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/.test(uuid)) {
        throw new Refusal('parse-field-failed', `${uuid} is no UUID.`);
      }
      if (workspace.rowsOf(name).some((one) => one['fibery/id'] === uuid)) {
        throw new Refusal('schema-field-unique-failed', `There is an entity ${uuid} already.`);
      }
      return () => scalarsOf(type, workspace.create(name, entity));
    },

    'fibery.schema/batch'({ commands }) {
      for (const { command, args } of commands) {
        if (command !== 'schema.field/create') throw new Refusal('schema-command-unknown', `No command ${command}.`);
        if (typeCalled(args['fibery/holder-type']).fields.some(({ name }) => name === args['fibery/name'])) {
          throw new Refusal('schema-field-already-exists', `There is a field ${args['fibery/name']} already.`);
        }
      }
      return () => {
        for (const { args } of commands) {
          schema.addField(args['fibery/holder-type'], args['fibery/name'], args['fibery/type'], args['fibery/meta']);
        }
        return 'ok';
      };
    },
  };
}
