import type { Feature } from '../../surfaces/feature.js';

export const webhooks: Feature = {
  order: 110,
  operations: async () => (await import('./operations/index.js')).webhookOperations,
  commands: { webhook: () => import('./command.js') },
  routes: async () => (await import('./routes.js')).webhookRoutes,
};
