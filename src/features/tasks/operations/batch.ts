import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { MAX_COMMANDS } from '../../../connectors/todoist/commands.js';
import { AppError } from '../../../core/errors.js';
import { inputJsonSchema } from '../../../surfaces/operations/json-schema.js';
import { parseInput } from '../../../surfaces/operations/operation.js';
import { toCommand, type Change, type TaskContext } from '../context.js';
import { checkDates, readRecurrences } from '../date-warnings.js';
import { id } from '../fields.js';
import { withAssigneeId } from '../names.js';
import { countResults } from '../task-results.js';
import { TASK_CHANGES } from './task-changes.js';
import { confirmField, defineAction, parseArguments, requireConfirm } from './tool.js';

const commandSchema = z.looseObject({
  action: z.enum(Object.keys(TASK_CHANGES) as (keyof typeof TASK_CHANGES)[]).describe('The change'),
  temp_id: id.optional().describe("create: a name that later commands use as the task's id"),
});

/** Only declared, for clients that refuse an open object. Each command is checked against its own action. */
const { properties: commandProperties } = inputJsonSchema(
  commandSchema.extend(
    Object.fromEntries(
      Object.values(TASK_CHANGES)
        .flatMap(({ input }) => Object.entries(input))
        .map(([name, field]) => [name, field.meta({ ...field.meta(), description: 'As above' })]),
    ),
  ),
);

/** `tempIds` gives the uuid that stands for each of the caller's temp ids, since Todoist wants those unique for ever. */
async function toChange(context: TaskContext, given: object, tempIds: Map<unknown, string>): Promise<Change> {
  const { action, temp_id: tempId, ...rest } = parseInput(commandSchema, given);
  const definition = TASK_CHANGES[action];
  const input = parseArguments(action, definition.input, rest);
  const { type, args } = definition.toChange(await withAssigneeId(context, input));
  for (const key of ['id', 'parent_id']) args[key] = tempIds.get(args[key]) ?? args[key];
  if (tempId !== undefined && (action !== 'create' || tempIds.has(tempId))) {
    throw new AppError('INVALID_PARAMS', 'A temp_id names one task that create makes.');
  }
  if (action !== 'create') return { type, args };
  const uuid = randomUUID();
  if (tempId !== undefined) tempIds.set(tempId, uuid);
  return { type, args, temp_id: uuid };
}

export const batch = defineAction({
  input: {
    commands: z
      .array(z.looseObject({}).meta({ properties: commandProperties }))
      .min(1)
      .max(MAX_COMMANDS)
      .describe('batch: changes made in order, in one request'),
    ...confirmField,
  },

  async run({ commands, confirm }, context) {
    const tempIds = new Map<unknown, string>();
    const changes: Change[] = [];
    for (const [index, command] of commands.entries()) {
      try {
        changes.push(await toChange(context, command, tempIds));
      } catch (error) {
        if (!(error instanceof AppError)) throw error;
        throw new AppError(error.code, `commands.${index}: ${error.message}`, {
          retryAfterSeconds: error.retryAfterSeconds,
        });
      }
    }
    if (changes.some(({ type }) => type === 'item_delete'))
      requireConfirm({ confirm }, 'delete tasks and their subtasks');

    const standIns = new Set<unknown>(tempIds.values());
    const recurrences = await readRecurrences(
      context,
      changes.filter(({ args }) => !standIns.has(args.id)),
    );
    const outcomes = await context.todoist.run(changes.map(toCommand), context.call);
    const made = new Map<unknown, string | null>();
    const results = changes.map(({ args, temp_id: uuid }, index) => {
      const outcome = outcomes[index];
      if (uuid) made.set(uuid, (outcome?.ok ? outcome.id : undefined) ?? null);
      const subject = uuid ?? String(args.id);
      return {
        action: commands[index]?.action,
        task_id: made.has(subject) ? (made.get(subject) ?? null) : subject,
        success: outcome?.ok === true,
        error: outcome?.ok === false ? outcome.error.message : null,
      };
    });

    if (results.some(({ success, task_id: task }) => success && task === null)) {
      context.warnings.push(
        "Each task was created once, but Todoist's reply with the ids was lost. List to find them.",
      );
    }
    const applied = changes.flatMap((change, index) => {
      const { success, task_id: task } = results[index] ?? {};
      return success && task ? { ...change, args: { ...change.args, id: task } } : [];
    });
    await checkDates(context, applied, recurrences);
    const mapping = Object.fromEntries([...tempIds].map(([name, uuid]) => [String(name), made.get(uuid) ?? null]));
    return { total_commands: results.length, ...countResults(results), temp_id_mapping: mapping };
  },
});
