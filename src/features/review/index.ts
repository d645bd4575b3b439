import type { Feature } from '../../surfaces/feature.js';

export const review: Feature = {
  order: 55,
  operations: async () => (await import('./operations/index.js')).reviewOperations,
  commands: { review: () => import('./command.js') },
  routes: async () => (await import('./page/routes.js')).reviewRoutes,
  links: [{ label: 'Review', path: '/review', place: 'navigation', keepsSelection: true }],
};
