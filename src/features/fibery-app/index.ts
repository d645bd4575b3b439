import type { Feature } from '../../surfaces/feature.js';

export const fiberyApp: Feature = {
  order: 130,
  routes: async () => (await import('./http/routes.js')).fiberyAppRoutes,
};
