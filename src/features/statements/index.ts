import type { Feature } from '../../surfaces/feature.js';

export const statements: Feature = {
  order: 67,
  operations: async () => (await import('./operations/index.js')).statementOperations,
  commands: { statements: () => import('./command.js') },
  routes: async () => (await import('./pages/routes.js')).statementRoutes,
};
