import type { Routes } from '../../surfaces/feature.js';
import { servePages } from '../../surfaces/web/pages.js';
import { embedListRoutes } from './pages/embed-list.js';
import { shareBudgetRoutes } from './pages/share-budget.js';
import { shareRoutes } from './pages/share.js';
import { widgetRoutes } from './widgets/routes.js';

const pageRoutes: Routes = async (server, { services }) => {
  await servePages(server, services);
  shareRoutes(server, services);
  shareBudgetRoutes(server, services);
  embedListRoutes(server, services);
};

export const embedRoutes: Routes = async (server, { services }) => {
  await server.register(pageRoutes, { services });
  await server.register(widgetRoutes, { services });
};
