import type { FastifyReply, FastifyRequest } from 'fastify';
import { SECOND } from '../../core/clock.js';
import { AppError } from '../../core/errors.js';
import { SESSION_MS } from '../operations/access.js';

const COOKIE = 'hourbridge_session';

export function cookieOf({ headers, server }: FastifyRequest, name: string): string | undefined {
  return headers.cookie === undefined ? undefined : server.parseCookie(headers.cookie)[name];
}

export function sessionTokenOf(request: FastifyRequest): string | undefined {
  return cookieOf(request, COOKIE);
}

/** Without a token, it clears the cookie. */
export function setSessionCookie(reply: FastifyReply, publicUrl: string | undefined, token?: string): FastifyReply {
  const { protocol, headers } = reply.request;
  return reply.setCookie(COOKIE, token ?? '', {
    path: '/',
    httpOnly: true,
    // Strict would show the sign-in page to everyone who follows a link from their mail or chat.
    sameSite: 'lax',
    // The browser's Origin tells of https even behind a proxy that does not.
    secure: protocol === 'https' || (headers.origin ?? publicUrl ?? '').startsWith('https:'),
    maxAge: token === undefined ? 0 : SESSION_MS / SECOND,
  });
}

/**
 * Where the browser says that a request began; no page can forge either header. `Sec-Fetch-Site` is sent over https
 * and to localhost only. `Origin` is `null` under `Referrer-Policy: no-referrer`, so our pages use `same-origin`.
 */
export function originOf({ headers, host }: FastifyRequest, publicUrl: string | undefined): 'own' | 'other' | 'unsaid' {
  const { origin, 'sec-fetch-site': site } = headers;
  if (site !== undefined) return site === 'same-origin' ? 'own' : 'other';
  if (origin === undefined) return 'unsaid';
  const isOwn = URL.parse(origin)?.host === host || (publicUrl !== undefined && origin === new URL(publicUrl).origin);
  return isOwn ? 'own' : 'other';
}

export function crossSitePost(): AppError {
  return new AppError('FORBIDDEN', "This was not sent from one of hourbridge's own pages, so nothing was changed.");
}
