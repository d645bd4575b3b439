import { z } from 'zod';
import { readResources } from '../../../connectors/todoist/changes.js';
import type { Query } from '../../../connectors/todoist/client.js';
import { requireAnyField } from '../changes.js';
import { readAfterChange, sendChange, type Change, type TaskContext } from '../context.js';
import { flag } from '../../../surfaces/operations/inputs.js';
import { nonEmptyText, id } from '../fields.js';
import { notFound, readListPage, readOne } from '../read-tasks.js';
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
  alsoDeletes?: string;
}

export const appearanceFields = {
  color: nonEmptyText(30).optional().describe('Such as berry_red'),
  is_favorite: flag.optional().describe('A favorite'),
};
export const order = z.int().min(0).optional().describe('Position in the list');

export const withItemOrder = ({ order: position, ...rest }: Arguments): Arguments => ({
  ...rest,
  item_order: position,
});

export function readSynced<T extends Item>(
  { todoist, call }: TaskContext,
  { source, item }: Resource<T>,
): Promise<T[]> {
  return readResources(todoist.client, [source].flat(), item, call);
}

export async function readResource<T extends Item>(
  context: TaskContext,
  resource: Resource<T>,
  wanted: string,
): Promise<T> {
  const { name, source, item } = resource;
  if (typeof source === 'string') return readOne(context, { name, path: source, item }, wanted);
  const found = (await readSynced(context, resource)).find((row) => row.id === wanted);
  if (!found) throw notFound(name, wanted);
  return found;
}

/** Makes a change, then answers with the object as it now is. */
export async function changeAndShow(
  context: TaskContext,
  change: Change,
  show: (id: string) => Promise<object>,
): Promise<object> {
  const changed = (await sendChange(context, change)) ?? (change.args.id as string | undefined);
  if (changed !== undefined) return (await readAfterChange(context, () => show(changed))) ?? { id: changed };
  context.warnings.push("It was created once, but Todoist's reply with its id was lost. List to find it.");
  return { id: null };
}

/** A command that takes only the id, such as `project_archive`. */
export function commandAction<T extends Item>(resource: Resource<T>, verb: string): Action {
  const key = `${resource.name}_id`;
  return defineAction({
    input: { [key]: id },
    run: (input, context) =>
      changeAndShow(context, { type: `${resource.name}_${verb}`, args: { id: input[key] } }, (changed) =>
        readResource(context, resource, changed),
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
    run: ({ limit, cursor, ...query }, context) =>
      readListPage(context, { path: String(resource.source), query, item: resource.item }, { limit, cursor }),
  });
}

export function crudActions<T extends Item>(
  resource: Resource<T>,
): Record<'create' | 'get' | 'update' | 'delete', Action> {
  const { name, command = name, fields, createFields, alsoDeletes } = resource;
  const key = `${name}_id`;
  const idField: Shape = { [key]: id };
  const toArgs = (given: Arguments, isNew: boolean): Arguments => resource.toArgs?.(given, isNew) ?? given;
  const change = (context: TaskContext, verb: string, args: Arguments): Promise<object> =>
    changeAndShow(context, { type: `${command}_${verb}`, args }, (changed) => readResource(context, resource, changed));

  return {
    create: {
      input: { ...fields, ...createFields },
      run: (input, context) => change(context, 'add', toArgs(input, true)),
    },
    get: { input: idField, reads: true, run: (input, context) => readResource(context, resource, String(input[key])) },
    update: {
      input: { ...idField, ...fields },
      run({ [key]: changed, ...rest }, context) {
        requireAnyField(rest);
        return change(context, 'update', { ...toArgs(rest, false), id: changed });
      },
    },
    delete: {
      input: { ...idField, ...confirmField },
      async run({ [key]: deleted, confirm }, context) {
        requireConfirm({ confirm }, `delete the ${name}${alsoDeletes ? ` and ${alsoDeletes}` : ''}`);
        await sendChange(context, { type: `${command}_delete`, args: { id: deleted } });
        return { id: deleted, is_deleted: true };
      },
    },
  };
}
