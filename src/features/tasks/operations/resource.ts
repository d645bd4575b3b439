import type { z } from 'zod';
import { readResources } from '../../../connectors/todoist/changes.js';
import type { Query } from '../../../connectors/todoist/client.js';
import { requireSome } from '../changes.js';
import { afterChange, send, type Change, type TaskContext } from '../context.js';
import { id } from '../fields.js';
import { notFound, pageOf, readOne } from '../read-tasks.js';
import { confirmField, defineAction, pageFields, requireConfirm, type Action, type Shape } from './tool.js';

type Arguments = Change['args'];
type Item = { id: string; is_deleted: boolean };

/** One kind of thing in Todoist, other than a task. */
export interface Resource<T extends Item> {
  /** Its id is the argument `<name>_id`. */
  name: string;
  /** What its sync commands begin with, if not the name. */
  command?: string;
  item: z.ZodType<T>;
  /** A REST path, or the sync resource types of what only a sync lists. */
  source: string | string[];
  /** What `create` and `update` take. */
  fields: Shape;
  /** What `create` takes besides, or requires. */
  createFields: Shape;
  /** Checks the arguments as a whole, and gives them their names in a sync command. */
  toArgs?(given: Arguments, isNew: boolean): Arguments;
  /** What a deletion takes with it. */
  along?: string;
}

export function readSynced<T extends Item>(
  { todoist, call }: TaskContext,
  { source, item }: Resource<T>,
): Promise<T[]> {
  return readResources(todoist.client, [source].flat(), item, call);
}

export async function readResource<T extends Item>(
  desk: TaskContext,
  resource: Resource<T>,
  wanted: string,
): Promise<T> {
  const { name, source, item } = resource;
  if (typeof source === 'string') return readOne(desk, { name, path: source, item }, wanted);
  const found = (await readSynced(desk, resource)).find((row) => row.id === wanted);
  if (!found) throw notFound(name, wanted);
  return found;
}

/** Makes a change, then answers with the object as it now is. */
export async function changeAndShow(
  desk: TaskContext,
  change: Change,
  show: (id: string) => Promise<object>,
): Promise<object> {
  const changed = (await send(desk, change)) ?? (change.args.id as string | undefined);
  if (changed !== undefined) return (await afterChange(desk, () => show(changed))) ?? { id: changed };
  desk.warnings.push("It was created once, but Todoist's reply with its id was lost. List to find it.");
  return { id: null };
}

/** A command that takes only the id, such as `project_archive`. */
export function commandAction<T extends Item>(resource: Resource<T>, verb: string): Action {
  const key = `${resource.name}_id`;
  return defineAction({
    input: { [key]: id },
    run: (input, desk) =>
      changeAndShow(desk, { type: `${resource.name}_${verb}`, args: { id: input[key] } }, (changed) =>
        readResource(desk, resource, changed),
      ),
  });
}

export function listAction<T extends Item>(
  resource: Resource<T>,
  scope: Record<string, z.ZodType<Query[string]>> = {},
): Action {
  return defineAction({
    input: { ...scope, ...pageFields },
    reads: true,
    run: ({ limit, cursor, ...query }, desk) =>
      pageOf(desk, { path: String(resource.source), query, item: resource.item }, { limit, cursor }),
  });
}

export function crudActions<T extends Item>(
  resource: Resource<T>,
): Record<'create' | 'get' | 'update' | 'delete', Action> {
  const { name, command = name, fields, createFields, along } = resource;
  const key = `${name}_id`;
  const idField: Shape = { [key]: id };
  const toArgs = (given: Arguments, isNew: boolean): Arguments => resource.toArgs?.(given, isNew) ?? given;
  const change = (desk: TaskContext, verb: string, args: Arguments): Promise<object> =>
    changeAndShow(desk, { type: `${command}_${verb}`, args }, (changed) => readResource(desk, resource, changed));

  return {
    create: { input: { ...fields, ...createFields }, run: (input, desk) => change(desk, 'add', toArgs(input, true)) },
    get: { input: idField, reads: true, run: (input, desk) => readResource(desk, resource, String(input[key])) },
    update: {
      input: { ...idField, ...fields },
      run({ [key]: changed, ...rest }, desk) {
        requireSome(rest);
        return change(desk, 'update', { ...toArgs(rest, false), id: changed });
      },
    },
    delete: {
      input: { ...idField, ...confirmField },
      async run({ [key]: deleted, confirm }, desk) {
        requireConfirm({ confirm }, `delete the ${name}${along ? ` and ${along}` : ''}`);
        await send(desk, { type: `${command}_delete`, args: { id: deleted } });
        return { id: deleted, is_deleted: true };
      },
    },
  };
}
