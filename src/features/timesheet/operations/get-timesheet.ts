import { z } from 'zod';
import { userSchema } from '../../../engine/reports/shapes.js';
import { filterInput } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { figuresSchema, type TimesheetRow } from '../shapes.js';
import { getTimesheetReport } from './get-timesheet-report.js';

const rowSchema = z.object({
  user: userSchema,
  ...figuresSchema.shape,
  missing_by_day: z.record(z.string(), z.number()),
});

function toRow({ days, ...row }: TimesheetRow): z.output<typeof rowSchema> {
  const gaps = days.filter(({ missing_seconds: seconds }) => seconds > 0);
  return { ...row, missing_by_day: Object.fromEntries(gaps.map((gap) => [gap.day, gap.missing_seconds])) };
}

/** The report without its filters and full days, both of which an assistant has in `get_time_report`. */
export const getTimesheet = defineOperation({
  name: 'get_timesheet',
  title: 'Timesheet',
  description: 'Who is short of their expected hours, and on which days.',
  input: z.strictObject({
    period: z.string().optional().describe('As in get_time_report'),
    user_id: filterInput.user_id,
  }),
  output: z.object({ people: z.array(rowSchema) }),
  access: 'read',
  personal: true,
  tool: true,
  async run(input, context) {
    const { data, metadata } = await getTimesheetReport.run(input, context);
    const warnings = [...(metadata?.warnings ?? [])];
    if (data.totals.expected_seconds === 0)
      warnings.push('No hours are expected in this period, so none can be missing.');
    const people = data.people.map(toRow).sort((a, b) => b.missing_seconds - a.missing_seconds);
    return { data: { people }, metadata: { ...metadata, warnings } };
  },
});
