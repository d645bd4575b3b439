import { z } from 'zod';
import { filterSchema, labelSchema, projectSchema, sectionSchema } from '../../../connectors/todoist/shapes.js';
import { AppError } from '../../../core/errors.js';
import { send } from '../context.js';
import { filled, id, labelName, query, upTo } from '../fields.js';
import { openTasksPage, pageOf } from '../read-tasks.js';
import { flag } from '../../../surfaces/operations/inputs.js';
import { commandAction, crudActions, listAction, readResource, readSynced } from './resource.js';
import { showPage } from './todoist-tasks.js';
import { confirmField, defineAction, defineTool, pageFields, requireConfirm } from './tool.js';

const looks = { color: filled(30).optional().describe('Such as berry_red'), is_favorite: flag.optional() };
const order = z.int().min(0).optional();

const projects = {
  name: 'project',
  item: projectSchema,
  source: '/projects',
  fields: {
    name: filled(120).optional(),
    description: upTo(16_383).optional(),
    view_style: z.enum(['list', 'board', 'calendar']).optional(),
    ...looks,
  },
  createFields: { name: filled(120), parent_id: id.optional() },
  along: 'all its tasks',
};

const sections = {
  name: 'section',
  item: sectionSchema,
  source: '/sections',
  fields: { name: filled(2048) },
  createFields: { project_id: id, order },
  toArgs: ({ order: position, ...rest }: Record<string, unknown>) => ({ ...rest, section_order: position }),
  along: 'all its tasks',
};

const withItemOrder = ({ order: position, ...rest }: Record<string, unknown>): Record<string, unknown> => ({
  ...rest,
  item_order: position,
});

const labels = {
  name: 'label',
  item: labelSchema,
  source: '/labels',
  fields: { name: labelName.optional(), order, ...looks },
  createFields: { name: labelName },
  toArgs: withItemOrder,
  along: 'take it off every task',
};

const filters = {
  name: 'filter',
  item: filterSchema,
  source: ['filters'],
  fields: { name: filled(60).optional(), query: query.optional(), order, ...looks },
  createFields: { name: filled(60), query },
  toArgs: withItemOrder,
};

export const todoistProjects = defineTool({
  name: 'todoist_projects',
  title: 'Todoist projects',
  description: 'Reads and changes Todoist projects.',
  actions: {
    ...crudActions(projects),
    list: defineAction({
      input: { is_archived: flag.optional().describe('List the archived ones'), ...pageFields },
      reads: true,
      run: (input, desk) =>
        pageOf(desk, { path: input.is_archived ? '/projects/archived' : '/projects', item: projectSchema }, input),
    }),
    archive: commandAction(projects, 'archive'),
    unarchive: commandAction(projects, 'unarchive'),
  },
});

export const todoistSections = defineTool({
  name: 'todoist_sections',
  title: 'Todoist sections',
  description: 'Reads and changes the sections of Todoist projects.',
  actions: {
    ...crudActions(sections),
    list: listAction(sections, { project_id: id.optional() }),
    reorder: defineAction({
      input: { section_ids: z.array(id).min(1).max(100).describe("A project's sections, in the new order") },
      async run({ section_ids: ids }, desk) {
        if (new Set(ids).size < ids.length) throw new AppError('INVALID_PARAMS', 'section_ids names a section twice.');
        const results = ids.map((section, index) => ({ id: section, section_order: index + 1 }));
        await send(desk, { type: 'section_reorder', args: { sections: results } });
        return { results };
      },
    }),
  },
});

export const todoistLabels = defineTool({
  name: 'todoist_labels',
  title: 'Todoist labels',
  description: 'Personal Todoist labels by id, and shared ones, which exist only on tasks, by name.',
  actions: {
    ...crudActions(labels),
    list: listAction(labels),
    rename_shared: defineAction({
      input: { name: labelName, new_name: labelName },
      async run({ name, new_name: newName }, desk) {
        await send(desk, { type: 'label_rename', args: { name_old: name, name_new: newName } });
        return { name: newName };
      },
    }),
    remove_shared: defineAction({
      input: { name: labelName, ...confirmField },
      async run({ name, confirm }, desk) {
        requireConfirm({ confirm }, 'take the label off every task');
        await send(desk, { type: 'label_delete_occurrences', args: { name } });
        return { name, is_deleted: true };
      },
    }),
  },
});

const filterActions = crudActions(filters);

export const todoistFilters = defineTool({
  name: 'todoist_filters',
  title: 'Todoist filters',
  description: 'Saved Todoist filters. query_filter lists the tasks of one, or of a query.',
  actions: {
    list_filters: defineAction({
      input: {},
      reads: true,
      run: async (_input, desk) => ({ results: await readSynced(desk, filters), next_cursor: null }),
    }),
    get_filter: filterActions.get,
    query_filter: defineAction({
      input: { filter_id: id.optional(), query: query.optional(), ...pageFields },
      reads: true,
      async run({ filter_id: filterId, query: given, ...paging }, desk) {
        const asked = filterId === undefined ? given : (await readResource(desk, filters, filterId)).query;
        if (asked === undefined || (filterId && given)) {
          throw new AppError('INVALID_PARAMS', 'query_filter takes either filter_id or query.');
        }
        return showPage(desk, await openTasksPage(desk, { query: asOneQuery(asked), ...paging }));
      },
    }),
    create_filter: filterActions.create,
    update_filter: filterActions.update,
    delete_filter: filterActions.delete,
  },
});

/** In the app a comma separates several lists. The API takes only one, so they are joined. */
function asOneQuery(saved: string): string {
  const lists = saved.split(/(?<!\\),/);
  return lists.length === 1 ? saved : lists.map((list) => `(${list.trim()})`).join(' | ');
}
