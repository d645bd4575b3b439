import { z } from 'zod';
import { projectSchema } from '../../../connectors/todoist/shapes.js';
import { flag } from '../../../surfaces/operations/inputs.js';
import { id, nonEmptyText, textUpTo } from '../fields.js';
import { readListPage } from '../read-tasks.js';
import { appearanceFields, commandAction, crudActions } from './resource.js';
import { defineAction, defineTool, pageFields } from './tool.js';

const projects = {
  name: 'project',
  item: projectSchema,
  source: '/projects',
  fields: {
    name: nonEmptyText(120).optional(),
    description: textUpTo(16_383).optional(),
    view_style: z.enum(['list', 'board', 'calendar']).optional(),
    ...appearanceFields,
  },
  createFields: { name: nonEmptyText(120), parent_id: id.optional() },
  alsoDeletes: 'all its tasks',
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
      run: (input, context) =>
        readListPage(
          context,
          { path: input.is_archived ? '/projects/archived' : '/projects', item: projectSchema },
          input,
        ),
    }),
    archive: commandAction(projects, 'archive'),
    unarchive: commandAction(projects, 'unarchive'),
  },
});
