import type { FastifyInstance } from 'fastify';
import type { Services } from '../../operations/services.js';
import { assetRoutes } from '../pages/assets.js';
import { servePages } from '../pages/pages.js';
import { signInRoutes } from '../pages/sign-in.js';

export async function dashboardRoutes(server: FastifyInstance, { services }: { services: Services }): Promise<void> {
  await servePages(server, services);
  assetRoutes(server);
  signInRoutes(server, services);
}
