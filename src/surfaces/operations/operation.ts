import type { z } from 'zod';
import type { Client } from '../../connectors/client.js';
import { actingAt, hasLevel, requireLevel, type Caller, type Level } from '../../core/callers.js';
import { AppError } from '../../core/errors.js';
import type { Settings } from '../../core/settings/index.js';
import { truncate } from '../../core/text.js';
import { waitFor, type Wait } from '../../core/wait.js';
import type { Metadata } from '../../engine/reports/shapes.js';
import type { Services } from './services.js';

export interface Context {
  services: Services;
  caller: Caller;
  wait: Wait;
  /** Set for a tool: no more rows than this could fit in its answer, so none beyond need be built. */
  maxRows?: number;
  /** Set when the answer goes to people who cannot change the question. */
  isPublished?: boolean;
  /** Toggl through the caller's own token, where they brought one. */
  ownToggl?: Client | undefined;
}

export interface Page<Data = unknown> {
  data: Data;
  cursor: string | null;
}

export interface Result<Data = unknown> {
  data: Data;
  metadata?: Partial<Metadata>;
  /** Lets a tool end this page sooner with no further request to Toggl. `totalRows` is that of all pages. */
  paging?: { totalRows?: number; first(rows: number): Promise<Page<Data>> | Page<Data> };
}

export interface Download {
  fileName: string;
  contentType: string;
  body: string | Uint8Array | AsyncIterable<string>;
  metadata: Partial<Metadata>;
}

/** One thing that hourbridge can do. HTTP, MCP and the command line are all derived from this. */
export interface Operation<Input extends z.ZodObject = z.ZodObject, Output extends z.ZodType = z.ZodType> {
  name: string;
  title: string;
  description: string;
  input: Input;
  output: Output;
  /** The least level that may call it. */
  access: Level;
  /** A higher level for some inputs. */
  accessFor?(input: z.output<Input>): Level;
  /** True if `run` keeps to `caller.person`. Otherwise a key limited to one person is refused. */
  personal?: boolean;
  /** True if `run` acts through `ownToggl` when there is one. Any key will then do: the token allows as much in Toggl itself. */
  takesOwnToken?: boolean;
  /** Left out when it only reads. `outside` is Toggl, Fibery, Todoist or someone's inbox. */
  changes?: { where: 'store' | 'outside'; destructive: boolean; idempotent: boolean };
  /** `{name}` in the path is an input. A last `{name*}` may contain slashes. */
  route?: { method: 'GET' | 'POST' | 'DELETE'; path: string };
  /** Whether assistants are offered it, over MCP and `/api/v1/tools`. */
  tool?: boolean;
  /** Inputs that the tool takes, but that are too rarely of use there to earn a place in the list of tools. */
  unlisted?: string[];
  /** For a tool that both reads and changes an outside service: what is listed in its place when it may only read. */
  readOnly?: Operation;
  /** For a tool that is listed only when its service is set up. */
  isAvailable?(settings: Settings): boolean;
  /** True if it asks no outside service. */
  offline?: boolean;
  /** For a tool with no `paging` whose answer may be too long. By default each list is cut to the same length. */
  overflow?: {
    /** How to get what was left out. */
    advice: string;
    /** A larger `keep` must not give less. `leftOut` says what is missing. */
    cut?(data: z.output<Output>, keep: number): { data: z.output<Output>; leftOut: string };
  };
  run(input: z.output<Input>, context: Context): Promise<Result<z.output<Output>>> | Result<z.output<Output>>;
  /** As `run`, with the data already encoded in parts, for an answer that can be very large. */
  encode?(input: z.output<Input>, context: Context): Promise<Result<Uint8Array[]>>;
  /** Other formats than JSON. */
  download?: {
    formats: readonly string[];
    run(input: z.output<Input>, format: string, context: Context): Promise<Download>;
  };
}

export function defineOperation<Input extends z.ZodObject, Output extends z.ZodType>(
  operation: Operation<Input, Output>,
): Operation<Input, Output> {
  return operation;
}

/** The context of a call that starts now and waits as long as the settings say. */
export function contextFor(services: Services, caller: Caller, options: Omit<Wait, 'deadline'> = {}): Context {
  return { services, caller, wait: waitFor(services.settings.HOURBRIDGE_WAIT_SECONDS, options) };
}

function describeIssue(issue: z.core.$ZodIssue, schema: z.ZodObject): string {
  // A list given as one comma-separated value has no positions that its author would recognise.
  const place = issue.path.join('.').replace(/^([^.]+)\.\d+$/, '$1');
  if (issue.code === 'unrecognized_keys' && place === '') {
    const known = Object.keys(schema.shape).join(', ');
    return `Unknown parameter ${truncate(issue.keys.join(', '), 100)}. ${known ? `The parameters are ${known}` : 'There are none'}.`;
  }
  if (issue.code === 'invalid_type' && issue.input === undefined) return `${place} is required.`;
  return `${place || 'The input'}: ${issue.message.replace(/^Invalid input: |\.$/g, '')}.`;
}

export function parseInput<Input extends z.ZodObject>(schema: Input, given: unknown): z.output<Input> {
  const parsed = schema.safeParse(given ?? {}, { reportInput: true });
  if (parsed.success) return parsed.data;
  const problems = parsed.error.issues.slice(0, 5).map((issue) => describeIssue(issue, schema));
  throw new AppError('INVALID_PARAMS', problems.join(' '));
}

/** Whether `execute` lets this caller in for at least some inputs. */
export function mayUse(operation: Operation, caller: Caller): boolean {
  const acting = actingAt(caller, operation.access);
  return hasLevel(acting, operation.access) && (acting.person === undefined || operation.personal === true);
}

function requireRights(operation: Pick<Operation, 'personal'>, caller: Caller, needed: Level): Caller {
  const acting = actingAt(caller, needed);
  requireLevel(acting, needed);
  if (acting.person === undefined || operation.personal) return acting;
  throw new AppError(
    'FORBIDDEN',
    caller.member
      ? `This concerns the whole team, and you may ${caller.person ? 'see' : 'change'} your own time only.`
      : "This concerns the whole team, and the key sees one person's time only.",
  );
}

/** What to run the operation with. */
function admit<Input extends z.ZodObject>(
  operation: Operation<Input>,
  given: unknown,
  context: Context,
): [z.output<Input>, Context] {
  if (context.ownToggl && operation.takesOwnToken) return [parseInput(operation.input, given), context];
  const admitted = requireRights(operation, context.caller, operation.access);
  const input = parseInput(operation.input, given);
  const caller = requireRights(operation, admitted, operation.accessFor?.(input) ?? operation.access);
  return [input, { ...context, caller }];
}

/** The only way in: checks the caller and the input, then runs. */
export async function execute<Input extends z.ZodObject, Output extends z.ZodType>(
  operation: Operation<Input, Output>,
  given: unknown,
  context: Context,
): Promise<Result<z.output<Output>>> {
  return operation.run(...admit(operation, given, context));
}

/** As `execute`, for a surface that only passes the data on as JSON. */
export async function executeToJson(
  operation: Operation,
  given: unknown,
  context: Context,
): Promise<Result<Uint8Array[]>> {
  const admitted = admit(operation, given, context);
  if (operation.encode) return operation.encode(...admitted);
  const { data, metadata } = await operation.run(...admitted);
  return { data: [Buffer.from(JSON.stringify(data))], metadata };
}

export async function download(
  operation: Operation,
  given: unknown,
  format: unknown,
  context: Context,
): Promise<Download> {
  const [input, admitted] = admit(operation, given, context);
  if (typeof format === 'string' && operation.download?.formats.includes(format)) {
    return operation.download.run(input, format, admitted);
  }
  throw new AppError(
    'INVALID_PARAMS',
    `format must be one of ${['json', ...(operation.download?.formats ?? [])].join(', ')}.`,
  );
}
