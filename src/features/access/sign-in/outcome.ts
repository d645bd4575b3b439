import type { FastifyReply } from 'fastify';
import type { Caller } from '../../../core/callers.js';
import { AppError } from '../../../core/errors.js';
import { truncate } from '../../../core/text.js';
import { setSessionCookie } from '../../../surfaces/http/sessions.js';
import { markFailure } from '../../../surfaces/http/errors.js';
import type { Services } from '../../../surfaces/operations/services.js';
import { sendSignInPage } from '../../../surfaces/web/pages.js';

/** For an address that the visitor has proved to be theirs. */
export async function requireMember({ access }: Services, email: string): Promise<Caller> {
  const caller = await access.members.callerFor(email);
  if (caller) return caller;
  throw new AppError(
    'FORBIDDEN',
    `${truncate(email, 100)} is not the address of an active member of this team's Toggl workspace. ` +
      'If you have only just been added, try again later.',
  );
}

/** Shows the form again with the reason. A fault of our own is passed on. */
export function refuseSignIn(services: Services, reply: FastifyReply, next: string, error: unknown): FastifyReply {
  if (!(error instanceof AppError)) throw error;
  return sendSignInPage(services, markFailure(reply, error), { next, problem: error.message });
}

/** Starts a session for whomever `prove` finds, and sends the browser on to `next`. */
export async function signInWith(
  services: Services,
  reply: FastifyReply,
  next: string,
  prove: () => Promise<Caller>,
): Promise<FastifyReply> {
  try {
    setSessionCookie(reply, services.settings.HOURBRIDGE_PUBLIC_URL, services.access.startSession(await prove()));
  } catch (error) {
    return refuseSignIn(services, reply, next, error);
  }
  return reply.redirect(next, 303);
}
