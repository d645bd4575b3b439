import cookie from '@fastify/cookie';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { actingAt, LOCAL_ADMIN, requireLevel, type Caller, type Level } from '../../core/callers.js';
import { AppError } from '../../core/errors.js';
import { isLoopback } from '../../core/urls.js';
import { collect, type AccessTokens } from '../feature.js';
import type { Services } from '../operations/services.js';
import { isForwarded, localOriginOf } from './local.js';
import { createRateLimits } from './rate-limits.js';
import { crossSitePost, originOf, sessionTokenOf } from './sessions.js';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** `public` is for routes that are harmless or carry their own proof. A route that says nothing needs `admin`. */
    access?: Level | 'public';
    /** For a public route that is costly: a lower limit for each address than the settings give. */
    perMinute?: number;
    /** Whether an access token will do in place of a key. */
    takesTokens?: boolean;
  }
  interface FastifyRequest {
    /** Not set on public routes. */
    caller: Caller;
    /** For a public route that is given a key in its own way. A wrong one counts towards the limit, and rejects. */
    proveKey(key: string): Promise<Caller>;
  }
}

const SET_A_KEY = 'Set HOURBRIDGE_API_KEY or run `hourbridge keys create` to serve anyone but this machine.';
const SAFE_METHODS = ['GET', 'HEAD'];

/** With no key, the only proof is being on this machine, and not being a web page that a browser here has loaded. */
function whyNotLocal(request: FastifyRequest, isPublic: boolean): string | undefined {
  const { headers, hostname, port, socket } = request;
  if (!isLoopback(hostname) || !isLoopback(socket.remoteAddress ?? '')) return 'is not addressed to localhost';
  if (isForwarded(request)) return 'came through a proxy';
  const origin = headers.origin === undefined ? undefined : URL.parse(headers.origin);
  const isForeign =
    origin !== undefined && !(origin && isLoopback(origin.hostname) && origin.port === String(port ?? ''));
  const isHotlinked =
    !isPublic && headers['sec-fetch-site'] === 'cross-site' && headers['sec-fetch-dest'] !== 'document';
  return isForeign || isHotlinked ? "came from another site's page" : undefined;
}

export async function guardRoutes(server: FastifyInstance, services: Services): Promise<void> {
  const { access, settings, features } = services;
  const [tokens] = await collect<AccessTokens>(features, (feature) => feature.accessTokens?.(services));
  await server.register(cookie, { hook: false });
  const limits = await createRateLimits(server, settings.HOURBRIDGE_RATE_LIMIT_PER_MINUTE);

  async function proveKey(request: FastifyRequest, key: string): Promise<Caller> {
    const holder = access.callerWith(key);
    if (!holder) {
      await limits.countWrongKey(request);
      throw new AppError('UNAUTHORIZED', 'That key is not valid.');
    }
    // Only HOURBRIDGE_API_KEY can be weak enough to guess, so a neighbour's wrong keys do not lock out a stored one.
    if (holder.keyId === undefined) await limits.checkWrongKeys(request);
    return holder;
  }

  // An expired token is no guess at a key, and a hosted assistant's users share addresses, so it counts towards no limit.
  async function proveToken(request: FastifyRequest, token: string): Promise<Caller> {
    if (!request.routeOptions.config.takesTokens) throw new AppError('UNAUTHORIZED', 'That token opens /mcp only.');
    const caller = await tokens?.callerWith(token, localOriginOf(request));
    if (!caller) throw new AppError('UNAUTHORIZED', 'That token has expired or has been revoked.');
    return caller;
  }

  async function identify(request: FastifyRequest): Promise<Caller> {
    const bearer = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
    if (bearer !== undefined) return (tokens?.isToken(bearer) ? proveToken : proveKey)(request, bearer);

    const token = sessionTokenOf(request);
    const caller = token && (await access.callerInSession(token));
    if (!caller) throw new AppError('UNAUTHORIZED', 'Send a key as "Authorization: Bearer <key>".');
    if (!SAFE_METHODS.includes(request.method) && originOf(request, settings.HOURBRIDGE_PUBLIC_URL) !== 'own') {
      throw crossSitePost();
    }
    return caller;
  }

  server.decorateRequest('caller');
  server.decorateRequest('proveKey', function (key) {
    return proveKey(this, key);
  });
  server.addHook('onError', (request, reply, error, done) => {
    const wantsToken = request.routeOptions.config.takesTokens && error.code === 'UNAUTHORIZED';
    const challenge =
      wantsToken && tokens?.challenge(request.headers.authorization !== undefined, localOriginOf(request));
    if (challenge) reply.header('www-authenticate', challenge);
    done();
  });
  server.addHook('onRequest', async (request) => {
    const { config, url } = request.routeOptions;
    const needed = url === undefined ? 'read' : (config.access ?? 'admin');
    // In this order a public route asked from this machine costs no query.
    const objection = whyNotLocal(request, needed === 'public');
    if (objection && !access.isOn()) throw new AppError('FORBIDDEN', `The request ${objection}. ${SET_A_KEY}`);
    if (needed === 'public') {
      if (url !== '/health') await limits.countAnonymous(request);
      return;
    }
    request.caller = access.isOn() ? actingAt(await identify(request), needed) : LOCAL_ADMIN;
    requireLevel(request.caller, needed);
  });
}
