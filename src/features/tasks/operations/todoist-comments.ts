import { z } from 'zod';
import { MAX_COMMENT_LENGTH } from '../../../connectors/todoist/commands.js';
import { commentSchema } from '../../../connectors/todoist/shapes.js';
import { AppError } from '../../../core/errors.js';
import { nonEmptyText, id, taskId } from '../fields.js';
import { crudActions, listAction } from './resource.js';
import { defineTool } from './tool.js';

const attachment = z.strictObject({
  file_url: z.url({ protocol: /^https?$/ }),
  file_name: z.string().optional(),
  file_type: z.string().optional(),
});

const comments = {
  name: 'comment',
  command: 'note',
  item: commentSchema,
  source: '/comments',
  fields: { content: nonEmptyText(MAX_COMMENT_LENGTH).describe('Markdown, up to 15,000 characters') },
  createFields: {
    task_id: taskId.optional(),
    project_id: id.optional(),
    attachment: attachment.optional(),
    uids_to_notify: z.array(id).optional(),
  },
  toArgs({ task_id: task, attachment: file, ...rest }: Record<string, unknown>, isNew: boolean) {
    if (isNew && (task === undefined) === (rest.project_id === undefined)) {
      throw new AppError('INVALID_PARAMS', 'A comment needs exactly one of task_id and project_id.');
    }
    return { ...rest, item_id: task, file_attachment: file };
  },
};

export const todoistComments = defineTool({
  name: 'todoist_comments',
  title: 'Todoist comments',
  description: 'Comments on a Todoist task or project; create takes task_id or project_id.',
  actions: {
    ...crudActions(comments),
    list_by_task: listAction(comments, { task_id: taskId }),
    list_by_project: listAction(comments, { project_id: id }),
  },
});
