import type { FastifyInstance } from 'fastify';
import type { Services } from '../../surfaces/operations/services.js';
import { servePages } from '../../surfaces/web/pages.js';
import { attentionPage } from './attention.js';
import { downloadRoutes } from './downloads.js';
import { entitiesPage } from './entities.js';
import { entityPage } from './entity.js';
import { linkRoutes } from './linking.js';
import { entriesPage, projectsPage } from './lists.js';
import { overviewPage, personPage } from './overview.js';
import { peoplePage } from './people.js';
import { addReportPage } from './report-page.js';

const PAGES = [
  overviewPage,
  peoplePage,
  personPage,
  entitiesPage,
  entityPage,
  projectsPage,
  entriesPage,
  attentionPage,
];

export async function dashboardRoutes(server: FastifyInstance, { services }: { services: Services }): Promise<void> {
  await servePages(server, services);

  for (const page of PAGES) addReportPage(server, services, page);
  downloadRoutes(server, services);
  linkRoutes(server, services);
}
