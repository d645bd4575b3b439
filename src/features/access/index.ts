import type { Feature } from '../../surfaces/feature.js';

export { createAccess } from './access.js';

export const access: Feature = {
  order: 70,
  operations: async () => (await import('./operations/index.js')).keyOperations,
  commands: { keys: () => import('./command.js') },
  routes: async () => (await import('./sign-in.js')).signInRoutes,
};
