import { formatHours } from '../../core/format.js';
import { plural } from '../../core/text.js';
import type { Totals } from '../../engine/reports/measures.js';

/** `12 entries (7.50 h)` */
export function describeTime({ entries, duration_seconds }: Pick<Totals, 'entries' | 'duration_seconds'>): string {
  return `${plural(entries, 'entry', 'entries')} (${formatHours(duration_seconds)} h)`;
}
