import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { Access } from '../access/access.js';
import { LOCAL_ADMIN, requireLevel, type Caller, type Level } from '../core/callers.js';
import { AppError } from '../core/errors.js';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** `public` is for routes that are harmless or carry their own proof. A route that says nothing needs `admin`. */
    access?: Level | 'public';
  }
  interface FastifyRequest {
    /** Not set on public routes. */
    caller: Caller;
  }
}

const FORWARDING_HEADERS = [
  'forwarded',
  'x-forwarded-for',
  'x-forwarded-host',
  'x-forwarded-proto',
  'x-real-ip',
  'via',
];
const SET_A_KEY = 'Set HOURBRIDGE_API_KEY to serve anyone but this machine.';

export function isLoopback(host: string): boolean {
  return /^(localhost|(::ffff:)?127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);
}

/** With no key, the only proof is being on this machine, and not being a web page that a browser here has loaded. */
function requireLocal({ headers, hostname, port, socket }: FastifyRequest, isPublic: boolean): void {
  if (!isLoopback(hostname) || !isLoopback(socket.remoteAddress ?? '')) {
    throw new AppError('FORBIDDEN', `The request is not addressed to localhost. ${SET_A_KEY}`);
  }
  if (FORWARDING_HEADERS.some((name) => headers[name] !== undefined)) {
    throw new AppError('FORBIDDEN', `The request came through a proxy. ${SET_A_KEY}`);
  }
  const origin = headers.origin === undefined ? undefined : URL.parse(headers.origin);
  const isForeign =
    origin !== undefined && !(origin && isLoopback(origin.hostname) && origin.port === String(port ?? ''));
  const isHotlinked =
    !isPublic && headers['sec-fetch-site'] === 'cross-site' && headers['sec-fetch-dest'] !== 'document';
  if (isForeign || isHotlinked)
    throw new AppError('FORBIDDEN', `The request came from another site's page. ${SET_A_KEY}`);
}

function identify(request: FastifyRequest, access: Access): Caller {
  const key = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
  const caller = key === undefined ? undefined : access.callerWith(key);
  if (caller) return caller;
  throw new AppError('UNAUTHORIZED', key ? 'That key is not valid.' : 'Send a key as "Authorization: Bearer <key>".');
}

export function guardRoutes(server: FastifyInstance, access: Access): void {
  server.decorateRequest('caller');
  server.addHook('onRequest', (request, _reply, done) => {
    const needed = request.is404 ? 'read' : (request.routeOptions.config.access ?? 'admin');
    const isOn = access.isOn();
    if (!isOn) requireLocal(request, needed === 'public');
    if (needed !== 'public') {
      request.caller = isOn ? identify(request, access) : LOCAL_ADMIN;
      requireLevel(request.caller, needed);
    }
    done();
  });
}
