import type { FastifyInstance } from 'fastify';
import type { Services } from '../../../surfaces/operations/services.js';
import { servePages } from '../../../surfaces/web/pages.js';
import { addReportPages } from '../../dashboard/index.js';
import { actionRoutes } from './actions.js';
import { confidentPage } from './confident.js';
import { reviewPage } from './page.js';

export async function reviewRoutes(server: FastifyInstance, { services }: { services: Services }): Promise<void> {
  await servePages(server, services);
  await addReportPages(server, services, [reviewPage, confidentPage]);
  actionRoutes(server, services);
}
