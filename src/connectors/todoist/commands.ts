import { AppError } from '../../core/errors.js';
import { UnknownOutcome, type Call } from '../client.js';
import type { Command, TodoistClient } from './client.js';
import { Refusal } from './refusals.js';

export const MAX_COMMANDS = 100;
export const MAX_COMMENT_LENGTH = 15_000;
const MAX_BODY_BYTES = 1024 * 1024;

export type CommandResult =
  /** `id` is that of what was created. Todoist need not repeat it when it skips a uuid that it has seen. */
  | { ok: true; id: string | undefined }
  /** `error.code` is `NOT_FOUND` when the command's object is gone. */
  | { ok: false; error: AppError };

/** The tries share their uuids, but a caller who tries again brings new ones. */
function markUnknown(error: unknown): never {
  if (!(error instanceof AppError) || error instanceof Refusal || error.code !== 'API_ERROR') throw error;
  const message =
    'Todoist gave no usable answer, so the change may or may not have been made. Look before repeating it.';
  throw new UnknownOutcome('API_ERROR', message, { cause: error });
}

/** One request, so that temp ids hold throughout. Each command succeeds or fails alone; results keep their order. */
export async function runCommands(client: TodoistClient, commands: Command[], call: Call): Promise<CommandResult[]> {
  if (commands.length === 0) return [];
  if (commands.length > MAX_COMMANDS) {
    throw new AppError('INVALID_PARAMS', `Todoist takes at most ${MAX_COMMANDS} commands at a time.`);
  }
  if (new URLSearchParams({ commands: JSON.stringify(commands) }).toString().length > MAX_BODY_BYTES) {
    throw new AppError('PAYLOAD_TOO_LARGE', 'Todoist takes at most 1 MiB at a time. Send fewer commands.');
  }

  const { sync_status: statuses, temp_id_mapping: ids } = await client.send(commands, call).catch(markUnknown);
  const created = new Map(Object.entries(ids));
  return commands.map(({ uuid, temp_id: tempId }) => {
    const status = statuses[uuid];
    if (status === 'ok') return { ok: true, id: tempId === undefined ? undefined : created.get(tempId) };
    const error = status
      ? new Refusal(status.http_code ?? 400, status)
      : new AppError('API_ERROR', 'Todoist did not say whether this change was made.');
    return { ok: false, error };
  });
}
