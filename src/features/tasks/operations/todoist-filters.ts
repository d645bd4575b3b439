import { filterSchema } from '../../../connectors/todoist/shapes.js';
import { AppError } from '../../../core/errors.js';
import { id, nonEmptyText, query } from '../fields.js';
import { openTasksPage } from '../read-tasks.js';
import { appearanceFields, crudActions, order, readResource, readSynced, withItemOrder } from './resource.js';
import { showPage } from './todoist-tasks.js';
import { defineAction, defineTool, pageFields } from './tool.js';

const filters = {
  name: 'filter',
  item: filterSchema,
  source: ['filters'],
  fields: { name: nonEmptyText(60).optional(), query: query.optional(), order, ...appearanceFields },
  createFields: { name: nonEmptyText(60), query },
  toArgs: withItemOrder,
};

const filterActions = crudActions(filters);

export const todoistFilters = defineTool({
  name: 'todoist_filters',
  title: 'Todoist filters',
  description: 'Saved Todoist filters. query_filter lists the tasks of one, or of a query.',
  describe: { filter_id: 'A saved filter', name: 'Its name' },
  actions: {
    list_filters: defineAction({
      input: {},
      reads: true,
      run: async (_input, context) => ({ results: await readSynced(context, filters), next_cursor: null }),
    }),
    get_filter: filterActions.get,
    query_filter: defineAction({
      input: { filter_id: id.optional(), query: query.optional(), ...pageFields },
      reads: true,
      async run({ filter_id: filterId, query: given, ...paging }, context) {
        const asked = filterId === undefined ? given : (await readResource(context, filters, filterId)).query;
        if (asked === undefined || (filterId && given)) {
          throw new AppError('INVALID_PARAMS', 'query_filter takes either filter_id or query.');
        }
        return showPage(context, await openTasksPage(context, { query: asked, ...paging }));
      },
    }),
    create_filter: filterActions.create,
    update_filter: filterActions.update,
    delete_filter: filterActions.delete,
  },
});
