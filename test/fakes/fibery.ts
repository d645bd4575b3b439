import { createHash, randomUUID } from 'node:crypto';
import type { Test } from 'tap';
import { commandsOf, Refusal } from './fibery-commands.js';
import { searchHistory, type Automatic, type FakeEvent, type HistoryOptions } from './fibery-history.js';
import {
  DOCUMENT,
  FINAL_STATES,
  labelOf,
  pad,
  sampleSchema,
  SECRET,
  type FakeSchema,
  type Values,
} from './fibery-schema.js';
import { startFakeServer, type FakeReply, type FakeRequest } from './http.js';

export const FIBERY_TOKEN = 'f1b2e3a4.0123456789abcdef0123456789abcdef012';

export interface FiberyOptions extends HistoryOptions {
  /** Defaults to `sampleSchema()`. `teamSchema()` has the shape of a real team's. */
  schema?: FakeSchema;
  /** Grows the schema to 95 databases and about 2 MB. */
  padded?: boolean;
  /** Answers 429 to a fourth request within a second of `now`. */
  rateLimit?: boolean;
  /**
   * What one failed command does to the others of its array, which is not documented: nothing, undoes them although
   * they report success, or fails them all with its own error.
   */
  neighbours?: 'kept' | 'undone' | 'failed';
  now?: () => number;
}

/** A handle on an entity. `database` and `values` are live, and the values are keyed by the API's field names. */
export interface FakeEntity {
  database: string;
  id: string;
  uuid: string;
  values: Values;
}

/** Other keys are fields by label, such as `Estimate: 6.5` or `Parent: anotherEntity`. */
export interface EntityInput {
  id?: number | string;
  title?: string;
  /** `Done` and `Dropped` are final. */
  state?: string;
  /** First names, for the field called Assignee or Assignees. Other people fields take them by label. */
  assignees?: string[];
  [label: string]: unknown;
}

export interface Change {
  /** A timestamp. It becomes the modification date, and for a new entity the creation date. */
  at?: string;
  automatic?: Automatic;
}

export type FakeFibery = Awaited<ReturnType<typeof startFibery>>;

export async function startFibery(options: FiberyOptions = {}) {
  const { schema = sampleSchema(), neighbours = 'kept', now = Date.now } = options;
  if (options.padded) pad(schema);
  const tables = new Map<string, Values[]>();
  const lastIds = new Map<string, number>();
  const documents = new Map<string, string>();
  const forbidden = new Set<string>();
  const broken = new Set<string>();
  const events: FakeEvent[] = [];
  /** Every command that has taken effect. */
  const commands: { command: string; args: any }[] = [];
  const arrivals: number[] = [];
  let throttled = 0;

  const rowsOf = (database: string) => tables.get(database) ?? tables.set(database, []).get(database)!;
  const fieldsOf = (database: string) => schema.type(database)!.fields;
  const titleField = (database: string) => fieldsOf(database).find(({ meta }) => meta['ui/title?'])!.name;
  const timeOf = ({ at }: Change) => new Date(at ?? now()).toISOString();

  function handleOf(database: string, values: Values): FakeEntity {
    const type = schema.type(database)!;
    return {
      get database() {
        return type.name;
      },
      id: values['fibery/public-id'],
      uuid: values['fibery/id'],
      values,
    };
  }

  /** Its UUID, its entities and the prefixes of its fields stay, even in another space. The old name stops working. */
  function renameDatabase(from: string, to: string) {
    schema.renameType(from, to);
    tables.set(to, rowsOf(from)).delete(from);
    lastIds.set(to, lastIds.get(from) ?? 0).delete(from);
    if (forbidden.delete(from)) forbidden.add(to);
  }

  function renameField(database: string, from: string, to: string) {
    fieldsOf(database).find(({ name }) => name === from)!.name = to;
    for (const row of rowsOf(database).filter((one) => from in one)) {
      row[to] = row[from];
      Reflect.deleteProperty(row, from);
    }
  }

  /** What becomes of the fields' prefixes is not documented, and real schemas have many of another space. */
  function renameSpace(from: string, to: string, { keepPrefixes = false } = {}) {
    const renamed = (name: string) => `${to}/${labelOf({ name })}`;
    const isInSpace = ({ name, deleted }: { name: string; deleted?: boolean }) =>
      name.startsWith(`${from}/`) && !deleted;
    for (const { name } of schema.types.filter(isInSpace)) renameDatabase(name, renamed(name));
    if (keepPrefixes) return;
    for (const type of schema.types.filter(({ deleted }) => !deleted)) {
      for (const { name } of type.fields.filter(isInSpace)) renameField(type.name, name, renamed(name));
    }
  }

  function fieldName(database: string, label: string) {
    const field = fieldsOf(database).find((one) => labelOf(one) === label);
    if (!field) throw new Error(`The fake's ${database} has no field ${label}.`);
    return field.name;
  }

  function record(database: string, row: Values, action: string, change: Change, changedValues: object[] = []) {
    const type = schema.type(database)!;
    const title = fieldsOf(database).find(({ meta }) => meta['ui/title?'])!;
    events.push({
      action: `fibery.entity/${action}`,
      date: timeOf(change),
      type,
      entity() {
        const exist = rowsOf(type.name).includes(row);
        return {
          id: row['fibery/id'],
          name: row[title.name],
          publicId: row['fibery/public-id'],
          exist,
          softDeleted: !exist,
        };
      },
      automatic: change.automatic,
      changedValues,
    });
  }

  function create(database: string, values: Values, change: Change = {}) {
    const last = lastIds.get(database) ?? 0;
    const row: Values = {
      'fibery/id': randomUUID(),
      'fibery/public-id': String(last + 1),
      'fibery/creation-date': timeOf(change),
      'fibery/modification-date': timeOf(change),
      ...values,
    };
    lastIds.set(database, Math.max(last, Number(row['fibery/public-id'])));
    for (const { name } of fieldsOf(database).filter(({ type }) => type === DOCUMENT)) {
      row[name] ??= { [SECRET]: randomUUID() };
      documents.set(row[name][SECRET], '');
    }
    rowsOf(database).push(row);
    record(database, row, 'create', change);
    return row;
  }

  function update(database: string, row: Values, values: Values, change: Change = {}) {
    const show = (value: any) =>
      value?.['fibery/id'] ? { id: value['fibery/id'], name: value['enum/name'] ?? '' } : (value ?? null);
    const changed = Object.keys(values).map((name) => ({
      field: { name, title: labelOf({ name }) },
      previousValue: show(row[name]),
      currentValue: show(values[name]),
    }));
    Object.assign(row, values, { 'fibery/modification-date': timeOf(change) });
    record(database, row, 'update', change, changed);
  }

  function toValues(database: string, { id, title, state, assignees, ...rest }: EntityInput): Values {
    const person = (name: string) => ({
      'user/name': `${name} Example`,
      'user/email': `${name.toLowerCase()}@example.com`,
    });
    const assigneesLabel =
      fieldsOf(database)
        .map(labelOf)
        .find((label) => /^assignees?$/i.test(label)) ?? 'assignees';
    const named = Object.entries<any>({ ...rest, ...(assignees && { [assigneesLabel]: assignees }) }).map(
      ([label, value]) => {
        const name = fieldName(database, label);
        const { type, meta } = fieldsOf(database).find((one) => one.name === name)!;
        if (type !== 'fibery/user' || !value) return [name, value?.values ?? value];
        const people = [value].flat().map(person);
        return [name, meta['fibery/collection?'] ? people : people[0]];
      },
    );
    return {
      ...(id !== undefined && { 'fibery/public-id': String(id) }),
      ...(title !== undefined && { [titleField(database)]: title }),
      ...(state && {
        'workflow/state': {
          'fibery/id': randomUUID(),
          'enum/name': state,
          'workflow/Final': FINAL_STATES.includes(state),
        },
      }),
      ...Object.fromEntries(named),
    };
  }

  const known = commandsOf({ schema, rowsOf, create, update, forbidden });

  function runCommands(body: any): FakeReply {
    const batch: any[] = [body].flat();
    if (!batch.every((one) => known[one?.command])) {
      return { status: 500, json: { name: 'unknown-command', message: 'The command is not known.', data: {} } };
    }
    const isBroken = ({ args }: any) =>
      [args?.query?.['q/from'], args?.type, args?.entity?.['fibery/id']].some((name) => broken.has(name));
    if (batch.some(isBroken)) {
      return { status: 500, json: { name: 'internal-error', message: 'A formula ran out of time.', data: {} } };
    }
    const steps = batch.map(({ command, args }) => {
      try {
        return known[command]!(args);
      } catch (error) {
        if (error instanceof Refusal) return error;
        throw error;
      }
    });
    const refusal = steps.find((step) => step instanceof Refusal);
    const envelopes = steps.map((step, index) => {
      const outcome = step instanceof Refusal || neighbours !== 'failed' ? step : (refusal ?? step);
      if (outcome instanceof Refusal) {
        return { success: false, result: { name: outcome.name, message: outcome.message, data: {} } };
      }
      const isQuery = batch[index].command.endsWith('/query');
      if (refusal && neighbours === 'undone' && !isQuery) return { success: true, result: batch[index].args.entity };
      commands.push(batch[index]);
      return { success: true, result: outcome() };
    });
    return { json: Array.isArray(body) ? envelopes : envelopes[0] };
  }

  function handle({ method, path, query, headers, json }: FakeRequest): FakeReply {
    if (![`Token ${FIBERY_TOKEN}`, `Bearer ${FIBERY_TOKEN}`].includes(headers.authorization ?? '')) {
      return { status: 401, text: 'Unauthorized' };
    }
    if (options.rateLimit && arrivals.filter((at) => at > now() - 1000).length >= 3) {
      throttled++;
      return { status: 429, text: 'Too Many Requests' };
    }
    arrivals.push(now());

    const route = `${method} ${path}`;
    if (route === 'POST /api/commands') return runCommands(json);
    if (route === 'POST /api/history/v2/search') return searchHistory(events, json, now(), options);
    if (route === 'GET /api/schema') {
      const etag = `W/"${createHash('sha1').update(JSON.stringify(schema)).digest('hex')}"`;
      return headers['if-none-match'] === etag
        ? { status: 304, headers: { etag } }
        : { json: schema, headers: { etag } };
    }
    const secret = /^\/api\/documents\/(.+)$/.exec(path)?.[1] ?? '';
    if (!documents.has(secret)) return { status: 404, text: 'Not Found' };
    if (query.format !== 'md') return { status: 400, text: 'Unknown format' };
    if (method === 'GET') return { json: { secret, content: documents.get(secret) } };
    documents.set(secret, json.content);
    return { json: true };
  }

  const server = await startFakeServer(handle);
  return {
    ...server,
    /** Change it with `addDatabase`, `addField`, `relate`, `derive`, `deleteField` and `deleteDatabase`. */
    schema,
    renameDatabase,
    renameSpace,
    /** By the API's full names. */
    renameField,
    commands,
    /** Add a database's name or an entity's UUID, and every command on it fails. */
    forbidden,
    /** Add a database's name or an entity's UUID, and every request with a command on it gets HTTP 500. */
    broken,
    /** Settings for this workspace, with the throttle off. It stands for acme.fibery.io. */
    env: {
      FIBERY_URL: server.url,
      FIBERY_API_TOKEN: FIBERY_TOKEN,
      FIBERY_WORKSPACE: 'acme',
      FIBERY_REQUESTS_PER_SECOND: '100000',
    },
    /** How many requests were answered with 429. */
    throttled: () => throttled,
    add: (database: string, input: EntityInput = {}, change?: Change) =>
      handleOf(database, create(database, toValues(database, input), change)),
    edit: ({ database, values }: FakeEntity, input: EntityInput, change?: Change) =>
      update(database, values, toValues(database, input), change),
    remove({ database, values }: FakeEntity, change: Change = {}) {
      rowsOf(database).splice(rowsOf(database).indexOf(values), 1);
      record(database, values, 'delete', change);
    },
    all: (database: string) => rowsOf(database).map((row) => handleOf(database, row)),
    /** A field by its label, as it was written. Rich text gives its Markdown. */
    valueOf({ database, values }: FakeEntity, label: string) {
      const value = values[fieldName(database, label)];
      return value?.[SECRET] ? documents.get(value[SECRET]) : (value ?? null);
    },
  };
}

export async function fakeFibery(t: Test, options: FiberyOptions = {}) {
  const fibery = await startFibery(options);
  t.teardown(() => fibery.close());
  return fibery;
}
