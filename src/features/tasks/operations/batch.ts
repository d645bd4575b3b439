import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { MAX_COMMANDS } from '../../../connectors/todoist/commands.js';
import { AppError } from '../../../core/errors.js';
import { checkDeadlines, countResults } from '../changes.js';
import { toCommand, type Change } from '../context.js';
import { id } from '../fields.js';
import { parseInput } from '../../../surfaces/operations/operation.js';
import { TASK_CHANGES } from './task-changes.js';
import { confirmField, defineAction, parseArguments, requireConfirm } from './tool.js';

const commandSchema = z.looseObject({
  action: z.enum(Object.keys(TASK_CHANGES) as (keyof typeof TASK_CHANGES)[]),
  temp_id: id.optional(),
});

/** `tempIds` gives the uuid that stands for each of the caller's temp ids, since Todoist wants those unique for ever. */
function toChange(given: object, tempIds: Map<unknown, string>): Change {
  const { action, temp_id: tempId, ...rest } = parseInput(commandSchema, given);
  const definition = TASK_CHANGES[action];
  const { type, args } = definition.toChange(parseArguments(action, definition.input, rest));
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
      .array(z.looseObject({}))
      .min(1)
      .max(MAX_COMMANDS)
      .describe(
        'Each is a changing action with its arguments. create may add a temp_id for later ones to use as an id',
      ),
    ...confirmField,
  },

  async run({ commands, confirm }, context) {
    const tempIds = new Map<unknown, string>();
    const changes = commands.map((command, index) => {
      try {
        return toChange(command, tempIds);
      } catch (error) {
        throw error instanceof AppError ? new AppError(error.code, `commands.${index}: ${error.message}`) : error;
      }
    });
    if (changes.some(({ type }) => type === 'item_delete'))
      requireConfirm({ confirm }, 'delete tasks and their subtasks');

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
    await checkDeadlines(
      context,
      results.flatMap(({ success, task_id: task }, index) =>
        success && task && commands[index]?.deadline ? task : [],
      ),
    );
    const mapping = Object.fromEntries([...tempIds].map(([name, uuid]) => [String(name), made.get(uuid) ?? null]));
    return { total_commands: results.length, ...countResults(results), temp_id_mapping: mapping };
  },
});
