import { z } from 'zod';
import { reminderSchema } from '../../../connectors/todoist/shapes.js';
import { AppError } from '../../../core/errors.js';
import { toDue } from '../due.js';
import { dateTime, dueString, nonEmptyText, taskId } from '../fields.js';
import { crudActions, readSynced } from './resource.js';
import { defineAction, defineTool } from './tool.js';

/** Each inner list is one thing that the type needs, under any of its names. */
const TYPES = {
  relative: { needs: [['minute_offset']], also: [] },
  absolute: { needs: [['due_string', 'due_datetime']], also: [] },
  location: { needs: [['name'], ['loc_lat'], ['loc_long'], ['loc_trigger']], also: ['radius'] },
};
const type = z.enum(['relative', 'absolute', 'location']);

/** Todoist gives coordinates as text, so they may come back that way. */
const degrees = (max: number): z.ZodType<number> =>
  z.preprocess(
    (value) => (typeof value === 'string' && value.trim() !== '' ? Number(value) : value),
    z.number().min(-max).max(max),
  );

const fields = {
  type: type.optional(),
  minute_offset: z.int().min(0).optional(),
  due_string: dueString.optional(),
  due_datetime: dateTime.optional(),
  name: nonEmptyText(255).optional(),
  loc_lat: degrees(90).optional(),
  loc_long: degrees(180).optional(),
  loc_trigger: z.enum(['on_enter', 'on_leave']).optional(),
  radius: z.int().min(1).optional(),
};
type Fields = z.output<z.ZodObject<typeof fields>>;

function checkType(name: keyof typeof TYPES, given: string[], isNew: boolean): void {
  const { needs, also } = TYPES[name];
  const foreign = given.filter((field) => ![...needs.flat(), ...also].includes(field));
  const missing = needs.filter((names) => isNew && !names.some((field) => given.includes(field)));
  const problem =
    foreign.length > 0
      ? `does not take ${foreign.join(', ')}`
      : missing.length > 0 && `needs ${missing.map((names) => names.join(' or ')).join(', ')}`;
  if (problem) throw new AppError('INVALID_PARAMS', `A reminder of type ${name} ${problem}.`);
}

const reminders = {
  name: 'reminder',
  item: reminderSchema,
  source: ['reminders', 'reminders_location'],
  fields,
  createFields: { task_id: taskId, type },
  toArgs({ task_id: task, type: kind, ...given }: Fields & { task_id?: string }, isNew: boolean) {
    if (kind) checkType(kind, Object.keys(given), isNew);
    const { due_string, due_datetime, loc_lat: lat, loc_long: long, ...rest } = given;
    const due = toDue({ due_string, due_datetime });
    return { ...rest, item_id: task, type: kind, due, loc_lat: lat?.toString(), loc_long: long?.toString() };
  },
};

export const todoistReminders = defineTool({
  name: 'todoist_reminders',
  title: 'Todoist reminders',
  description: 'Reminders on Todoist tasks.',
  describe: {
    reminder_id: 'The reminder',
    task_id: 'Its task',
    type: 'Decides which arguments apply',
    minute_offset: "relative: minutes before the task's due time",
    due_string: 'absolute: in words',
    due_datetime: 'absolute: ISO 8601',
    name: 'location: its name',
    loc_lat: 'location: latitude',
    loc_long: 'location: longitude',
    loc_trigger: 'location: when',
    radius: 'location: metres',
  },
  actions: {
    ...crudActions(reminders),
    list: defineAction({
      input: { task_id: taskId.optional() },
      reads: true,
      async run({ task_id: task }, context) {
        const all = await readSynced(context, reminders);
        return { results: all.filter(({ item_id: item }) => task === undefined || item === task), next_cursor: null };
      },
    }),
  },
});
