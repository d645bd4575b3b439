import { labelSchema, sharedLabelSchema } from '../../../connectors/todoist/shapes.js';
import { sendChange } from '../context.js';
import { labelName } from '../fields.js';
import { readListPage } from '../read-tasks.js';
import { appearanceFields, crudActions, listAction, order, withItemOrder } from './resource.js';
import { confirmField, defineAction, defineTool, pageFields, requireConfirm } from './tool.js';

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
  describe: { label_id: 'A personal label', name: "The label's name", new_name: 'For rename_shared' },
  actions: {
    ...crudActions(labels),
    list: listAction(labels),
    list_shared: defineAction({
      input: pageFields,
      reads: true,
      run: (paging, context) =>
        readListPage(
          context,
          { path: '/labels/shared', query: { omit_personal: true }, item: sharedLabelSchema },
          paging,
        ),
    }),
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
