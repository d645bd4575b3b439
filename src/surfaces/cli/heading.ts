import { describeRange } from '../../core/days.js';
import type { Metadata } from '../../engine/reports/shapes.js';
import { paint } from './output.js';

/** The line above a report. It carries any doubt itself, since the warnings on stderr may not be kept with it. */
export function headingOf({
  source,
  start_date = '',
  end_date = '',
  fetched_at,
  complete,
  stale,
}: Partial<Metadata>): string {
  const origin =
    source === 'demo'
      ? 'demo data'
      : source === 'file'
        ? 'from the export'
        : fetched_at
          ? `fetched ${fetched_at}`
          : 'not fetched';
  const doubt = complete === false ? ' INCOMPLETE' : stale ? ' STALE' : '';
  return `${paint('bold', describeRange({ start: start_date, end: end_date }))} ${paint('dim', `(${origin})`)}${doubt && paint('yellow', doubt)}`;
}
