import type { z } from 'zod';
import type { Caller } from '../../../core/callers.js';
import { AppError } from '../../../core/errors.js';
import type { Settings } from '../../../core/settings/index.js';
import { truncate } from '../../../core/text.js';
import { execute, mayUse, type Context, type Operation } from '../operation.js';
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

export function listTools(installation: Installation, caller: Caller): ListedTool[] {
  return availableTools(installation)
    .filter((tool) => mayUse(tool, caller))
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

/** Models send null for an argument that they mean to leave out. It stays where the tool gives it a meaning. */
function withoutIdleNulls({ input }: Operation, given: Arguments): Arguments {
  const shape = new Map(Object.entries<z.ZodType>(input.shape));
  return Object.fromEntries(
    Object.entries(given).filter(
      ([name, value]) => value !== null || (shape.get(name)?.safeParse(null).success ?? true),
    ),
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
  const result = await execute(tool, withoutIdleNulls(tool, args), { ...context, maxRows: rowsThatCouldFit(limit) });
  return fit(tool, result, { limit, sizeOf });
}
