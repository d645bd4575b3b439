import { z } from 'zod';
import { AppError } from '../../core/errors.js';
import { oneLine, truncate } from '../../core/text.js';
import type { Call } from '../client.js';
import type { FiberyClient } from './client.js';

export interface Command {
  command: string;
  args: object;
}

/** Fibery turned a command down. It says so with HTTP 200. */
export class CommandError extends AppError {
  /** Fibery's stable name for the cause, such as `entity.error/schema-field-not-found`. */
  readonly reason: string;

  constructor(action: string, reason: string, said: string) {
    super('API_ERROR', `Fibery could not ${action} (${truncate(oneLine(said ? `${reason}: ${said}` : reason), 240)}).`);
    this.reason = reason;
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

/** One request, and one envelope for each command. A refusal of the whole array is given for each of them. */
export async function sendCommands(
  client: FiberyClient,
  commands: readonly Command[],
  options: Call & { repeatable?: boolean },
): Promise<Envelope[]> {
  const schema = z.union([
    z.array(envelope).length(commands.length),
    refused,
    z.tuple([refused]).transform(([only]) => only),
  ]);
  const { body } = await client.request({ ...options, method: 'POST', path: '/api/commands', json: commands, schema });
  return Array.isArray(body) ? body : commands.map(() => body);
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
