import type { Routes } from '../../../surfaces/feature.js';
import { servePages } from '../../../surfaces/web/pages.js';
import { assistantsRoutes } from './assistants-page.js';
import { consentRoutes } from './consent-page.js';
import { protocolRoutes } from './protocol-routes.js';

const pageRoutes: Routes = async (server, { services }) => {
  await servePages(server, services);
  consentRoutes(server, services);
  assistantsRoutes(server, services);
};

export const oauthRoutes: Routes = async (server, { services }) => {
  await server.register(protocolRoutes, { services });
  await server.register(pageRoutes, { services });
};
