import { hasLevel } from '../../core/callers.js';
import type { Feature } from '../../surfaces/feature.js';

export const status: Feature = {
  order: 200,
  routes: async () => (await import('./routes.js')).statusRoutes,
  links: [{ label: 'Status', path: '/status', place: 'navigation', isShownTo: (caller) => hasLevel(caller, 'admin') }],
};
