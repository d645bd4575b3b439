import { z } from 'zod';
import { MAX_COMMENT_LENGTH } from '../../../connectors/todoist/commands.js';
import { commentSchema } from '../../../connectors/todoist/shapes.js';
import { AppError } from '../../../core/errors.js';
import { nonEmptyText, id, taskId } from '../fields.js';
import { crudActions, listAction } from './resource.js';
import { defineTool } from './tool.js';

const attachment = z.strictObject({
  file_url: z.url({ protocol: /^https?$/ }).describe('Its http(s) address'),
  file_name: z.string().optional().describe('Its name'),
  file_type: z.string().optional().describe('Its MIME type'),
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
    attachment: attachment.optional().describe('A linked file'),
    uids_to_notify: z.array(id).optional().describe('User ids; nobody else is notified'),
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
  readDescription: 'Reads the comments on a Todoist task or project.',
  describe: { comment_id: 'The comment', task_id: 'Its task', project_id: 'Its project' },
  actions: {
    ...crudActions(comments),
    list_by_task: listAction(comments, { task_id: taskId }),
    list_by_project: listAction(comments, { project_id: id }),
  },
});
