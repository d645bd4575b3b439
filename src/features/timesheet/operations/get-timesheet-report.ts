import { z } from 'zod';
import { TIME_UNITS } from '../../../core/buckets.js';
import { pageInput, selectionInput } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { metadataOf, toDownload } from '../../../surfaces/operations/reporting.js';
import { timesheetSchema } from '../shapes.js';

export const getTimesheetReport = defineOperation({
  name: 'get_timesheet_report',
  title: 'Timesheet',
  description:
    "Each person's tracked, expected and missing time, day by day. Active members with no time are listed too. " +
    "Filters narrow the tracked time only: what is missing is judged by all of a person's time.",
  input: z.strictObject({
    ...selectionInput,
    group_by: z
      .enum(TIME_UNITS, `must be one of ${TIME_UNITS.join(', ')}`)
      .optional()
      .describe('Default day'),
    ...pageInput,
  }),
  output: timesheetSchema,
  access: 'read',
  personal: true,
  route: { method: 'GET', path: '/api/v1/reports/timesheet' },
  async run(input, context) {
    const { timesheet, entries, freshness } = await (await import('../read.js')).readTimesheet(input, context);
    return { data: timesheet, metadata: metadataOf(freshness, entries) };
  },
  download: {
    formats: ['csv', 'xlsx'],
    async run(input, format, context) {
      const { timesheet, freshness } = await (await import('../read.js')).readTimesheet(input, context);
      const body = await (await import('../file.js')).timesheetFile(timesheet, format, freshness);
      return toDownload('timesheet', format, body, freshness);
    },
  },
});
