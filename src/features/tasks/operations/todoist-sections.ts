import { z } from 'zod';
import { sectionSchema } from '../../../connectors/todoist/shapes.js';
import { AppError } from '../../../core/errors.js';
import { sendChange } from '../context.js';
import { id, nonEmptyText } from '../fields.js';
import { crudActions, listAction, order } from './resource.js';
import { defineAction, defineTool } from './tool.js';

const sections = {
  name: 'section',
  item: sectionSchema,
  source: '/sections',
  fields: { name: nonEmptyText(2048) },
  createFields: { project_id: id, order },
  toArgs: ({ order: position, ...rest }: Record<string, unknown>) => ({ ...rest, section_order: position }),
  alsoDeletes: 'all its tasks',
};

export const todoistSections = defineTool({
  name: 'todoist_sections',
  title: 'Todoist sections',
  description: 'Reads and changes the sections of Todoist projects.',
  readDescription: 'Reads the sections of Todoist projects.',
  describe: { section_id: 'The section', project_id: 'Its project', name: 'Its name' },
  actions: {
    ...crudActions(sections),
    list: listAction(sections, { project_id: id.optional() }),
    reorder: defineAction({
      input: { section_ids: z.array(id).min(1).max(100).describe("A project's sections, in the new order") },
      async run({ section_ids: ids }, context) {
        if (new Set(ids).size < ids.length) throw new AppError('INVALID_PARAMS', 'section_ids names a section twice.');
        const results = ids.map((section, index) => ({ id: section, section_order: index + 1 }));
        await sendChange(context, { type: 'section_reorder', args: { sections: results } });
        return { results };
      },
    }),
  },
});
