import { describeRange } from '../../core/days.js';
import { oneLine } from '../../core/text.js';
import { nameOfUser, type Metadata } from '../../engine/reports/shapes.js';
import { paint } from './output.js';

/** The line above a report. It carries any doubt itself, since the warnings on stderr may not be kept with it. */
export function headingOf({
  source,
  start_date = '',
  end_date = '',
  fetched_at,
  complete,
  stale,
  resolved: { user, entity } = {},
}: Partial<Metadata>): string {
  const origin =
    source === 'demo'
      ? 'demo data'
      : source === 'file'
        ? 'from the export'
        : fetched_at
          ? `fetched ${fetched_at}`
          : 'not fetched';
  const meant = [user && nameOfUser(user), entity && (entity.title ?? entity.key)].flatMap((name) => name ?? []);
  const subject = oneLine([describeRange({ start: start_date, end: end_date }), ...meant].join(', '));
  const doubt = complete === false ? ' INCOMPLETE' : stale ? ' STALE' : '';
  return `${paint('bold', subject)} ${paint('dim', `(${origin})`)}${doubt && paint('yellow', doubt)}`;
}
