import {
  fastify,
  LogController,
  type FastifyBaseLogger,
  type FastifyInstance,
  type FastifyReply,
  type FastifyRequest,
} from 'fastify';
import { MINUTE } from '../../core/clock.js';
import { AppError } from '../../core/errors.js';
import { VERSION } from '../../core/version.js';
import { collect, operationsOf, type Routes } from '../feature.js';
import { success } from '../operations/envelope.js';
import type { Services } from '../operations/services.js';
import { guardRoutes } from './access.js';
import { MAX_BODY_BYTES, sendFailure } from './errors.js';
import { collectMetrics } from './metrics.js';
import { documentationRoutes } from './openapi.js';
import { operationRoutes } from './operation-routes.js';
import { toolRoutes } from './tool-routes.js';

/** The strictest there are. A route that serves a page replaces the ones it must. */
const DEFAULT_HEADERS = {
  'cache-control': 'no-store',
  'content-security-policy': "default-src 'none'; frame-ancestors 'none'",
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
};

/** `curl -X POST` with a JSON type and no body is a fair way to call an operation that needs no input. */
function acceptEmptyJson(server: FastifyInstance): void {
  const parse = server.getDefaultJsonParser('error', 'error');
  server.removeAllContentTypeParsers();
  server.addContentTypeParser<string>('application/json', { parseAs: 'string' }, (request, body, done) => {
    if (body === '') done(null, undefined);
    else void parse(request, body, done);
  });
}

/** How the pages show a failure. Returns false for a request that is not a browser's. */
type SendErrorPage = (error: unknown, reply: FastifyReply) => boolean;

/** The API, the tools and every feature's routes. */
export async function buildServer(services: Services, sendErrorPage: SendErrorPage): Promise<FastifyInstance> {
  const log: FastifyBaseLogger = services.log;
  /** With no route to say whether it serves pages, the caller's Accept decides. */
  function sendUnroutedFailure(error: unknown, request: FastifyRequest, reply: FastifyReply): void {
    if (request.url.startsWith('/api/') || !sendErrorPage(error, reply)) sendFailure(error, request, reply);
  }
  const server = fastify({
    loggerInstance: log,
    // Fastify's own lines hold the URL, and an embed's URL is its secret.
    logController: new LogController({ disableRequestLogging: true }),
    childLoggerFactory: (logger) => logger,
    bodyLimit: MAX_BODY_BYTES,
    requestTimeout: 1 * MINUTE,
    frameworkErrors: sendUnroutedFailure,
    trustProxy: services.settings.HOURBRIDGE_TRUSTED_PROXIES ?? false,
    routerOptions: { maxParamLength: 1000 },
  });

  acceptEmptyJson(server);
  server.setErrorHandler((error, request, reply) =>
    (request.is404 ? sendUnroutedFailure : sendFailure)(error, request, reply),
  );
  server.setNotFoundHandler(() => {
    throw new AppError('NOT_FOUND', 'There is nothing at this address. The routes are listed at /docs.');
  });
  server.addHook('onRequest', (_request, reply, done) => {
    reply.headers(DEFAULT_HEADERS);
    done();
  });
  if (services.log.isLevelEnabled('debug')) {
    server.addHook('onResponse', ({ method, routeOptions }, { statusCode, elapsedTime }, done) => {
      log.debug({ method, route: routeOptions.url, status: statusCode, ms: Math.round(elapsedTime) }, 'request');
      done();
    });
  }
  await guardRoutes(server, services);
  await collectMetrics(server, services);

  server.get('/health', { config: { access: 'public' } }, () => success({ data: { status: 'ok', version: VERSION } }));
  operationRoutes(server, services, await operationsOf(services.features));
  const added = await collect<Routes>(services.features, (feature) => feature.routes?.());
  for (const routes of [documentationRoutes, toolRoutes, ...added]) await server.register(routes, { services });
  return server;
}
