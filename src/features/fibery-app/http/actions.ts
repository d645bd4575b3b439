import { z } from 'zod';
import type { Client } from '../../../connectors/client.js';
import { createTogglClient, tokenProblem } from '../../../connectors/toggl/client.js';
import { AppError } from '../../../core/errors.js';
import { token } from '../../../core/settings/values.js';
import { text } from '../../../surfaces/operations/inputs.js';
import { execute, type Context } from '../../../surfaces/operations/operation.js';
import type { Services } from '../../../surfaces/operations/services.js';
import { startTimer, stopTimer } from '../../timers/index.js';

const TOKEN_FIELD = "the Fibery account's personal Toggl token";

/** Fibery sends an argument that was left blank as empty text or as null. */
const optional = z
  .string()
  .nullish()
  .transform((value) => (value?.trim() ? value : undefined));

export const actionSchema = z.discriminatedUnion(
  'action',
  [
    z.object({
      action: z.literal('start-timer'),
      args: z.object({
        entity: text.trim().min(1, 'must not be empty'),
        project: optional,
        task: optional,
        tag: optional.transform((tags) => tags?.split(',').filter((tag) => tag.trim())),
      }),
    }),
    z.object({ action: z.literal('stop-timer') }),
  ],
  'must be start-timer or stop-timer',
);

/** Toggl's refusals send people to the server's setting, which is not where this token came from. */
function personalClient(togglToken: string, services: Services): Client {
  const client = createTogglClient(togglToken, services.settings, services);
  function reword(error: unknown): never {
    if (error instanceof AppError) error.message = error.message.replace('TOGGL_API_TOKEN', TOKEN_FIELD);
    throw error;
  }
  return { ...client, request: (request) => client.request(request).catch(reword) };
}

/** By its form alone: Fibery validates an account before every use, and Toggl's quota could not bear that. */
export function checkPersonalToken(togglToken: string): void {
  if (token.safeParse(togglToken).success && !tokenProblem(togglToken)) return;
  throw new AppError(
    'UNAUTHORIZED',
    'The personal Toggl token is not a Toggl Track token. Copy it from https://track.toggl.com/profile.',
  );
}

export async function runAction(
  action: z.output<typeof actionSchema>,
  togglToken: string | undefined,
  context: Context,
): Promise<void> {
  if (togglToken !== undefined) checkPersonalToken(togglToken);
  const own = {
    ...context,
    ownToggl: togglToken === undefined ? undefined : personalClient(togglToken, context.services),
  };
  try {
    await (action.action === 'start-timer' ? execute(startTimer, action.args, own) : execute(stopTimer, {}, own));
  } catch (error) {
    if (own.ownToggl || !(error instanceof AppError) || error.code !== 'FORBIDDEN') throw error;
    throw new AppError(
      'FORBIDDEN',
      `Fill in ${TOKEN_FIELD}. Without one the timer is that of the server's token, which needs a team-wide write key.`,
    );
  }
}
