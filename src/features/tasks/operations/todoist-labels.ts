import { labelSchema } from '../../../connectors/todoist/shapes.js';
import { sendChange } from '../context.js';
import { labelName } from '../fields.js';
import { appearanceFields, crudActions, listAction, order, withItemOrder } from './resource.js';
import { confirmField, defineAction, defineTool, requireConfirm } from './tool.js';

const labels = {
  name: 'label',
  item: labelSchema,
  source: '/labels',
  fields: { name: labelName.optional(), order, ...appearanceFields },
  createFields: { name: labelName },
  toArgs: withItemOrder,
  alsoDeletes: 'take it off every task',
};

export const todoistLabels = defineTool({
  name: 'todoist_labels',
  title: 'Todoist labels',
  description: 'Personal Todoist labels by id, and shared ones, which exist only on tasks, by name.',
  actions: {
    ...crudActions(labels),
    list: listAction(labels),
    rename_shared: defineAction({
      input: { name: labelName, new_name: labelName },
      async run({ name, new_name: newName }, context) {
        await sendChange(context, { type: 'label_rename', args: { name_old: name, name_new: newName } });
        return { name: newName };
      },
    }),
    remove_shared: defineAction({
      input: { name: labelName, ...confirmField },
      async run({ name, confirm }, context) {
        requireConfirm({ confirm }, 'take the label off every task');
        await sendChange(context, { type: 'label_delete_occurrences', args: { name } });
        return { name, is_deleted: true };
      },
    }),
  },
});
