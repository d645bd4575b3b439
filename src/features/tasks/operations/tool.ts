import { z } from 'zod';
import { MAX_PAGE_SIZE } from '../../../connectors/todoist/lists.js';
import { AppError, requireWrites } from '../../../core/errors.js';
import { openTaskContext, type TaskContext } from '../context.js';
import { count, flag, text } from '../../../surfaces/operations/inputs.js';
import {
  defineOperation,
  parseInput,
  type Context,
  type Operation,
  type Result,
} from '../../../surfaces/operations/operation.js';

export type Shape = Record<string, z.ZodType>;
type Arguments = Record<string, unknown>;

export interface Action<Input extends Shape = Shape> {
  input: Input;
  /** Any action that does not say so counts as a write. */
  reads?: true;
  run(input: z.output<z.ZodObject<Input>>, context: TaskContext): Promise<object>;
}

interface Tool {
  name: string;
  title: string;
  description: string;
  /** The description when only the reads are offered. */
  readDescription?: string;
  /** Descriptions of the arguments that have none of their own, or that mean something else here. */
  describe?: Record<string, string>;
  actions: Record<string, Action>;
  output?: z.ZodType;
}

export const pageFields = {
  limit: count(MAX_PAGE_SIZE).optional().describe('Page size'),
  cursor: text.optional().describe('The last next_cursor'),
};
export const confirmField = { confirm: flag.optional().describe('True to delete') };

export function defineAction<Input extends Shape>(action: Action<Input>): Action<Input> {
  return action;
}

export function requireConfirm({ confirm }: { confirm?: unknown }, what: string): void {
  if (confirm !== true) throw new AppError('INVALID_PARAMS', `This would ${what}. Add confirm: true to go ahead.`);
}

/** Runs work on Todoist and answers with its warnings. */
export async function withTaskContext<Data>(
  { services, wait }: Context,
  work: (context: TaskContext) => Promise<Data>,
): Promise<Result<Data>> {
  const context = openTaskContext(services, wait);
  const data = await work(context);
  const { complete, stale, history } = context.tracked ?? {};
  const doubts = { ...(history && { complete, stale, history }), ...(context.stale && { stale: true }) };
  return { data, metadata: { ...doubts, warnings: [...new Set(context.warnings)] } };
}

/** An argument that the action does not take is an error. Null and false are only ways of leaving it out. */
export function parseArguments<Input extends Shape>(
  name: string,
  input: Input,
  given: Arguments,
): z.output<z.ZodObject<Input>> {
  const foreign = Object.keys(given).filter((key) => !Object.hasOwn(input, key) && (given[key] ?? false) !== false);
  if (foreign.length > 0) {
    const taken = Object.keys(input).join(', ') || 'no arguments';
    throw new AppError('INVALID_PARAMS', `${name} does not take ${foreign.join(', ')}. It takes ${taken}.`);
  }
  return parseInput(z.object(input), given);
}

/** `get|delete(task_id)`: the actions that cannot do without some arguments. */
function describeRequired(actions: Tool['actions']): string {
  const byArguments = new Map<string, string[]>();
  for (const [name, { input }] of Object.entries(actions)) {
    const required = Object.keys(input)
      .filter((key) => !(input[key] instanceof z.ZodOptional))
      .join();
    if (required) byArguments.set(required, [...(byArguments.get(required) ?? []), name]);
  }
  return [...byArguments].map(([required, names]) => `${names.join('|')}(${required})`).join(' ');
}

/** What a tool says of itself when it offers these actions. Its schema has the arguments of them all. */
function offer(
  actions: Tool['actions'],
  description: string,
  describe: Tool['describe'] = {},
): { description: string; input: z.ZodObject<{ action: z.ZodType<string> }> } {
  const fields = Object.values(actions).flatMap(({ input }) => Object.entries(input));
  const offered = fields.map(
    ([name, field]) => [name, describe[name] ? field.optional().describe(describe[name]) : field.optional()] as const,
  );
  const action = z.enum(Object.keys(actions)).describe(`Required: ${describeRequired(actions)}`);
  return { description, input: z.strictObject({ action, ...Object.fromEntries(offered) }) };
}

/** One tool of several actions, each of which checks its own arguments. */
export function defineTool({ actions, description, readDescription, describe, output, ...names }: Tool): Operation {
  const tool = defineOperation({
    ...names,
    ...offer(actions, description, describe),
    output: output ?? z.record(z.string(), z.unknown()).describe('One, or results and next_cursor'),
    access: 'read',
    accessFor: ({ action }) => (actions[action]?.reads ? 'read' : 'write'),
    changes: { where: 'outside', destructive: true, idempotent: false },
    tool: true,
    isAvailable: (settings) => settings.TODOIST_API_TOKEN !== undefined,

    async run({ action: name, ...given }, context) {
      const action = actions[name];
      if (!action) throw new AppError('INVALID_PARAMS', `There is no action ${name}.`);
      if (!action.reads) requireWrites(context.services.settings.HOURBRIDGE_ALLOW_WRITES, 'change anything in Todoist');
      const input = parseArguments(name, action.input, given);
      const result = await withTaskContext(context, (taskContext) => action.run(input, taskContext));
      if (!action.reads || !('cursor' in action.input)) return result;

      // Only Todoist can make the cursor that follows a shorter page.
      async function first(limit: number): Promise<{ data: object; cursor: string | null }> {
        const { data } = await withTaskContext(context, (taskContext) =>
          (action as Action).run({ ...input, limit }, taskContext),
        );
        return { data, cursor: z.object({ next_cursor: z.string().nullable() }).parse(data).next_cursor };
      }
      return { ...result, paging: { first } };
    },
  });

  const reads = Object.entries(actions).filter(([, action]) => action.reads);
  if (reads.length === 0) return tool;
  const readOnly = {
    ...tool,
    ...offer(Object.fromEntries(reads), readDescription ?? description, describe),
    changes: undefined,
  };
  return { ...tool, readOnly };
}
