import { z } from 'zod';
import { AppError } from '../../core/errors.js';
import { oneLine, truncate } from '../../core/text.js';
import { ServerError, type Call, type Request } from '../client.js';
import type { FiberyClient } from './client.js';

export interface Command {
  command: string;
  args: object;
}

/** Fibery turned a command down. It says so with HTTP 200, or with 500 if the command broke something. */
export class CommandError extends AppError {
  /** Fibery's stable name for the cause, such as `entity.error/schema-field-not-found`. */
  readonly reason: string;

  constructor(action: string, reason: string, said: string) {
    super('API_ERROR', `Fibery could not ${action} (${truncate(oneLine(said ? `${reason}: ${said}` : reason), 240)}).`);
    this.reason = reason;
  }

  get isServerError(): boolean {
    return this.reason.startsWith('HTTP 500');
  }

  /** Asking again will not help: the token may not see it. */
  get isForbidden(): boolean {
    return /permission|forbidden|access/i.test(this.reason);
  }

  /** The command was built from a schema that no longer holds. */
  get isSchemaMismatch(): boolean {
    return /schema-(type|field)-not-found$|field-(expr|vector-shape)-invalid$/.test(this.reason);
  }
}

const refused = z.object({
  success: z.literal(false),
  result: z
    .object({ name: z.string().catch('error'), message: z.string().catch('') })
    .catch({ name: 'error', message: '' }),
});
const envelope = z.union([z.object({ success: z.literal(true), result: z.unknown().optional() }), refused]);
export type Envelope = z.output<typeof envelope>;

/** Something that cannot be at fault itself, to learn whether Fibery answers at all. */
const PROBE: Command = {
  command: 'fibery.entity/query',
  args: { query: { 'q/from': 'fibery/user', 'q/select': ['fibery/id'], 'q/limit': 1 } },
};

type SendOptions = Call & Pick<Request<unknown>, 'repeatable' | 'retry500'>;

async function post(client: FiberyClient, commands: readonly Command[], options: SendOptions): Promise<Envelope[]> {
  const schema = z.union([
    z.array(envelope).length(commands.length),
    refused,
    z.tuple([refused]).transform(([only]) => only),
  ]);
  const { body } = await client.request({ ...options, method: 'POST', path: '/api/commands', json: commands, schema });
  return Array.isArray(body) ? body : commands.map(() => body);
}

/** For a command that must not arrive twice. A lost reply, or HTTP 500, throws `UnknownOutcome`. */
export async function sendOnce(client: FiberyClient, command: Command, call: Call): Promise<Envelope | undefined> {
  return (await post(client, [command], { ...call, repeatable: false }))[0];
}

/**
 * One envelope for each command. A refusal of the whole array is given for each of them, and so is an HTTP 500 while
 * Fibery answers other requests: one command can cause that, and `suspects` then finds it. An outage is thrown.
 */
export async function sendCommands(
  client: FiberyClient,
  commands: readonly Command[],
  call: Call,
): Promise<Envelope[]> {
  const attempt = (): Promise<Envelope[] | ServerError> =>
    post(client, commands, { ...call, retry500: false }).catch((error: unknown) => {
      if (error instanceof ServerError) return error;
      throw error;
    });
  const first = await attempt();
  if (!(first instanceof ServerError)) return first;
  await post(client, [PROBE], call);
  // Several commands get their second try in halves.
  const last = commands.length === 1 ? await attempt() : first;
  if (!(last instanceof ServerError)) return last;
  return commands.map(() => ({ success: false, result: { name: last.message, message: '' } }));
}

/** `action` completes "Fibery could not …". */
export function errorIn(envelope: Envelope | undefined, action: string): CommandError | undefined {
  if (envelope?.success) return undefined;
  return new CommandError(action, envelope?.result.name ?? 'no answer', envelope?.result.message ?? '');
}

/**
 * Whether one failed command takes its neighbours with it is not documented. So where several have failed, they are
 * tried again in halves, until each failure stands alone.
 */
export function suspects<T>(failed: readonly T[]): T[][] {
  const middle = Math.ceil(failed.length / 2);
  return failed.length > 1 ? [failed.slice(0, middle), failed.slice(middle)] : [];
}
