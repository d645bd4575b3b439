import type { FastifyInstance } from 'fastify';
import { serve, type Serving } from './surfaces/http/serve.js';
import { buildServer } from './surfaces/http/server.js';
import type { App, Services } from './surfaces/operations/services.js';
import { assetRoutes } from './surfaces/web/assets.js';
import { sendErrorPage, wantsPage } from './surfaces/web/pages.js';

/** The HTTP server with its pages. It does not listen. */
export async function createServer(services: Services): Promise<FastifyInstance> {
  const server = await buildServer(services, (error, reply) => {
    const isBrowser = wantsPage(reply.request);
    if (isBrowser) sendErrorPage(services, error, reply);
    return isBrowser;
  });
  assetRoutes(server);
  return server;
}

/** Listens, and starts the background jobs. */
export async function startServer(app: App): Promise<Serving> {
  return serve(await createServer(app), app, app.jobs);
}
