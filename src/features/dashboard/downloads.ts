import type { FastifyInstance } from 'fastify';
import { sendDownload } from '../../surfaces/http/operation-routes.js';
import { contextFor, download } from '../../surfaces/operations/operation.js';
import type { Services } from '../../surfaces/operations/services.js';
import { parseView } from '../../surfaces/web/view.js';
import { getTimeReport, listTimeEntries } from '../reports/index.js';
import { getTimesheetReport } from '../timesheet/index.js';

export interface DownloadLink {
  path: string;
  label: string;
}

export const DOWNLOADS = [
  { path: '/downloads/report.xlsx', label: 'Totals as XLSX', operation: getTimeReport, format: 'xlsx' },
  { path: '/downloads/report.csv', label: 'Totals as CSV', operation: getTimeReport, format: 'csv' },
  { path: '/downloads/entries.csv', label: 'Every entry as CSV', operation: listTimeEntries, format: 'csv' },
];

export const TIMESHEET_DOWNLOADS = [
  { path: '/downloads/timesheet.xlsx', label: 'Timesheet as XLSX', operation: getTimesheetReport, format: 'xlsx' },
  { path: '/downloads/timesheet.csv', label: 'Timesheet as CSV', operation: getTimesheetReport, format: 'csv' },
];

/** The API's files, with an error page when there is none to give. People bill from them, so none is ever partial. */
export function downloadRoutes(server: FastifyInstance, services: Services): void {
  for (const { path, operation, format } of [...DOWNLOADS, ...TIMESHEET_DOWNLOADS]) {
    server.get(path, { config: { access: operation.access } }, async ({ query, caller }, reply) => {
      const { selection } = parseView(path, query);
      return sendDownload(reply, await download(operation, selection, format, contextFor(services, caller)));
    });
  }
}
