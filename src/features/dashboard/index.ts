import type { FastifyInstance } from 'fastify';
import type { Feature } from '../../surfaces/feature.js';
import type { Services } from '../../surfaces/operations/services.js';
import type { ReportPage } from './report-page.js';

export type { Report } from './report.js';
export type { ReportPage };

/** Gives another feature's pages the period picker, the filters and the notices of freshness. */
export async function addReportPages(server: FastifyInstance, services: Services, pages: ReportPage[]): Promise<void> {
  const { addReportPage } = await import('./report-page.js');
  for (const page of pages) addReportPage(server, services, page);
}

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
