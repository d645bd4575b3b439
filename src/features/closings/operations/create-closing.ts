import { z } from 'zod';
import { requireMoney } from '../../../core/callers.js';
import { AppError } from '../../../core/errors.js';
import { amountsInput, filterInput, rangeInput, text } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { metadataOf, warningsIfNotKept } from '../../../surfaces/operations/reporting.js';
import { totalsOf } from '../billed.js';
import { closingSchema, toClosingShape } from '../shapes.js';
import { saveClosing } from '../sql/closings.js';
import { readyDatabase } from '../stored.js';

export const MAX_NOTE_LENGTH = 200;

export const createClosing = defineOperation({
  name: 'create_closing',
  title: 'Close a period',
  description:
    'Records the entries of a period as they are billed, so that later changes show. It refuses incomplete or stale ' +
    'data, and locks nothing in Toggl.',
  input: z.strictObject({
    ...rangeInput,
    period: rangeInput.period.describe('Instead of dates, such as last-month or 2026-10'),
    ...filterInput,
    note: text.trim().min(1, 'must not be empty').max(MAX_NOTE_LENGTH).optional().describe('Such as an invoice number'),
    amounts: amountsInput.amounts.describe('Adds money to the answer. It is recorded in any case'),
  }),
  output: closingSchema,
  access: 'write',
  changes: { where: 'store', destructive: false, idempotent: false },
  route: { method: 'POST', path: '/api/v1/closings' },

  async run({ start_date, end_date, period, note = null, amounts, ...given }, context) {
    const { services } = context;
    if (amounts) requireMoney(context.caller);
    if ((period ?? start_date ?? end_date) === undefined) {
      throw new AppError(
        'INVALID_PARAMS',
        'Say what to close: a period such as last-month, or start_date and end_date.',
      );
    }
    const { takeRecord } = await import('../record.js');
    const { entries, freshness, ...record } = await takeRecord({ start_date, end_date, period }, given, context);
    const closing = { ...record, note, totals: totalsOf(entries, true), createdAt: services.clock.now() };
    const saved = saveClosing(await readyDatabase(services), closing, entries);

    const isOver = record.range.end < services.mirror.knownCalendar().today;
    const warnings = [
      ...freshness.warnings,
      ...(entries.length > 0 ? [] : ['No entry fits the period and filters, so the record is empty.']),
      ...(isOver ? [] : ['The period is not over, so time that is tracked from now on will show as added.']),
      ...warningsIfNotKept(services),
    ];
    return { data: toClosingShape(saved, amounts), metadata: metadataOf({ ...freshness, warnings }, entries.length) };
  },
});
