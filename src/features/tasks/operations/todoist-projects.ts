import { z } from 'zod';
import { projectSchema } from '../../../connectors/todoist/shapes.js';
import { AppError } from '../../../core/errors.js';
import { flag } from '../../../surfaces/operations/inputs.js';
import { sendChange } from '../context.js';
import { id, nonEmptyText, REMOVE, textFields } from '../fields.js';
import { readListPage } from '../read-tasks.js';
import { appearanceFields, changeAndShow, commandAction, crudActions, readResource } from './resource.js';
import { defineAction, defineTool, pageFields } from './tool.js';

const projects = {
  name: 'project',
  item: projectSchema,
  source: '/projects',
  fields: {
    name: nonEmptyText(120).optional(),
    description: textFields.description,
    view_style: z.enum(['list', 'board', 'calendar']).optional().describe('The layout'),
    ...appearanceFields,
  },
  createFields: { name: nonEmptyText(120), parent_id: id.optional() },
  alsoDeletes: 'all its tasks',
};

const projectActions = crudActions(projects);

/** `project_update` ignores a parent. */
const update = defineAction({
  input: { ...projectActions.update.input, project_id: id, parent_id: id.optional() },
  async run({ project_id: projectId, parent_id: parent, ...given }, context) {
    const fields = { ...given, ...('description' in given && given.description === REMOVE && { description: '' }) };
    const updateFields = (): Promise<object> =>
      projectActions.update.run({ project_id: projectId, ...fields }, context);
    if (parent === undefined) return updateFields();
    const move = { type: 'project_move', args: { id: projectId, parent_id: parent === REMOVE ? null : parent } };
    if (Object.keys(fields).length === 0)
      return changeAndShow(context, move, () => readResource(context, projects, projectId));
    await sendChange(context, move);
    return updateFields().catch((error: unknown) => {
      if (!(error instanceof AppError)) throw error;
      throw new AppError(error.code, `The project was moved, but the rest failed. ${error.message}`, {
        retryAfterSeconds: error.retryAfterSeconds,
      });
    });
  },
});

export const todoistProjects = defineTool({
  name: 'todoist_projects',
  title: 'Todoist projects',
  description: 'Reads and changes Todoist projects.',
  readDescription: 'Reads Todoist projects.',
  describe: { project_id: 'The project', name: 'Its name', parent_id: 'The parent project, or "remove"' },
  actions: {
    ...projectActions,
    update,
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
