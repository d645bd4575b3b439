import type { Feature } from '../../surfaces/feature.js';

export const dashboard: Feature = {
  order: 50,
  routes: async () => (await import('./routes.js')).dashboardRoutes,
  links: [
    { label: 'Overview', path: '/', place: 'navigation', keepsSelection: true },
    {
      label: 'People',
      path: '/people',
      place: 'navigation',
      keepsSelection: true,
      isShownTo: ({ person }) => person === undefined,
    },
    {
      label: 'Timesheet',
      path: '/people',
      place: 'navigation',
      keepsSelection: true,
      isShownTo: ({ person }) => person !== undefined,
    },
    { label: 'Entities', path: '/entities', place: 'navigation', keepsSelection: true },
    { label: 'Attention', path: '/attention', place: 'navigation', keepsSelection: true },
  ],
};
