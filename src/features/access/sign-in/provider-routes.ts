import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Configuration } from 'openid-client';
import { HOUR, isRecent, MINUTE, SECOND } from '../../../core/clock.js';
import { AppError } from '../../../core/errors.js';
import { cookieOf } from '../../../surfaces/http/sessions.js';
import { parseInput } from '../../../surfaces/operations/operation.js';
import type { Services } from '../../../surfaces/operations/services.js';
import { PROVIDER_PATH } from '../../../surfaces/web/sign-in-form.js';
import { destination } from './destination.js';
import { refuseSignIn, requireMember, signInWith } from './outcome.js';
import {
  CALLBACK_PATH,
  callbackAddress,
  discoverProvider,
  startAttempt,
  verifiedEmail,
  type Attempt,
} from './provider.js';

const COOKIE = 'hourbridge_sign_in';
const ATTEMPT_MS = 15 * MINUTE;
/** Browsers drop a cookie of over 4,096 bytes, and Base64 adds a third. */
const MAX_NEXT_LENGTH = 2800;

/** The attempt lives in the browser, so that a stranger who starts many leaves nothing behind here. */
function pendingIn(request: FastifyRequest): Attempt & { next: string } {
  const [state = '', nonce = '', verifier = '', next = ''] = cookieOf(request, COOKIE)?.split('.') ?? [];
  return { state, nonce, verifier, ...destination.parse({ next: Buffer.from(next, 'base64url').toString() }) };
}

function toCookie({ state, nonce, verifier }: Attempt, next: string): string {
  return [state, nonce, verifier, Buffer.from(next.length > MAX_NEXT_LENGTH ? '/' : next).toString('base64url')].join(
    '.',
  );
}

export function providerRoutes(server: FastifyInstance, services: Services): void {
  const { settings, clock, log } = services;
  const config = { access: 'public' } as const;
  const callback = callbackAddress(settings);
  let known: { provider: Configuration; at: number } | undefined;

  /** Asked on first need, so that the server starts, and keys work, while the provider is unavailable. */
  async function provider(): Promise<Configuration> {
    const now = clock.now();
    if (!known || !isRecent(known.at, now - HOUR, now)) known = { provider: await discoverProvider(settings), at: now };
    return known.provider;
  }

  function setAttempt(reply: FastifyReply, value: string): FastifyReply {
    const [secure, maxAge] = [callback.startsWith('https:'), value ? ATTEMPT_MS / SECOND : 0];
    return reply.setCookie(COOKIE, value, { path: CALLBACK_PATH, httpOnly: true, sameSite: 'lax', secure, maxAge });
  }

  server.get(PROVIDER_PATH, { config }, async (request, reply) => {
    const { next } = parseInput(destination, request.query);
    try {
      const { attempt, url } = await startAttempt(await provider(), settings);
      setAttempt(reply, toCookie(attempt, next)).redirect(url, 303);
    } catch (error) {
      refuseSignIn(services, reply, next, error);
    }
    return reply;
  });

  server.get(CALLBACK_PATH, { config }, (request, reply) => {
    const { next, ...attempt } = pendingIn(request);
    const answer = new URL(callback);
    answer.search = new URL(request.url, callback).search;

    return signInWith(services, reply, next, async () => {
      if (!attempt.verifier || answer.searchParams.get('state') !== attempt.state) {
        throw new AppError('UNAUTHORIZED', 'That sign-in took too long, or began in another browser. Try again.');
      }
      setAttempt(reply, '');
      try {
        return await requireMember(services, await verifiedEmail(await provider(), answer, attempt));
      } catch (error) {
        if (error instanceof AppError && error.code === 'API_ERROR') log.warn(`A sign-in failed. ${error.message}`);
        throw error;
      }
    });
  });
}
