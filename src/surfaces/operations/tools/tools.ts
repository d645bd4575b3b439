import { hasLevel, type Caller } from '../../../core/callers.js';
import { AppError } from '../../../core/errors.js';
import type { Settings } from '../../../core/settings/index.js';
import { truncate } from '../../../core/text.js';
import { execute, mayUse, type Context, type Operation } from '../operation.js';
import { normalizeArguments } from './arguments.js';
import { fit, rowsThatCouldFit, type Room, type ToolSuccess } from './fit.js';
import { toListedTool, type ListedTool } from './listing.js';

type Arguments = Record<string, unknown>;

/** The settings decide which of the operations are on. */
interface Installation {
  operations: readonly Operation[];
  settings: Settings;
}

function availableTools({ operations, settings }: Installation): Operation[] {
  return operations.filter((operation) => operation.tool && (operation.isAvailable?.(settings) ?? true));
}

/** What cannot be done is not offered, though a call to it still gets the error that names the cause. */
export function listTools(installation: Installation, caller: Caller): ListedTool[] {
  const mayWrite = installation.settings.HOURBRIDGE_ALLOW_WRITES && hasLevel(caller, 'write');
  return availableTools(installation)
    .filter((tool) => mayUse(tool, caller))
    .flatMap((tool) => (mayWrite || tool.changes?.where !== 'outside' ? tool : (tool.readOnly ?? [])))
    .map(toListedTool);
}

export function findTool(installation: Installation, name: string): Operation {
  const tool = availableTools(installation).find((operation) => operation.name === name);
  if (tool) return tool;
  const isKnown = installation.operations.some((operation) => operation.tool && operation.name === name);
  const problem = isKnown ? 'is off, because a setting that it needs is missing' : 'is not a tool';
  throw new AppError(
    'NOT_FOUND',
    `${JSON.stringify(truncate(name, 80))} ${problem}. List the tools to see the others.`,
  );
}

/** Runs a tool and keeps its answer within the size limit. It throws as `execute` does. */
export async function callTool(
  tool: Operation,
  args: Arguments,
  context: Context,
  sizeOf: Room['sizeOf'],
): Promise<ToolSuccess> {
  const limit = context.services.settings.HOURBRIDGE_TOOL_RESULT_CHARS;
  const input = normalizeArguments(tool.input, args);
  const result = await execute(tool, input, { ...context, maxRows: rowsThatCouldFit(limit) });
  return fit(tool, result, { limit, sizeOf });
}
