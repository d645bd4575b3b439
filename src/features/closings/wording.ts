import { formatClock } from '../../core/durations.js';
import { formatDay, formatRange } from '../../core/format.js';
import { formatMoney } from '../../core/money.js';
import { plural } from '../../core/text.js';
import { nameOfUser } from '../../engine/reports/shapes.js';
import { filtersIn } from '../../surfaces/web/filters.js';
import { formatBilled, type BilledAmounts } from './billed.js';
import type { Change, ClosedEntry, ClosingShape, Field } from './shapes.js';

/** `1 – 31 Oct 2026 · Client: Example Books` */
export function nameOfClosing({ start_date: start, end_date: end, filters }: ClosingShape): string {
  return [formatRange({ start, end }), ...filtersIn(filters).map(({ label, value }) => `${label}: ${value}`)].join(
    ' · ',
  );
}

const signOf = (value: number): string => (value > 0 ? '+' : value < 0 ? '−' : '');

/** To the second, so that no difference shows as zero. */
export const signedClock = (seconds: number): string => signOf(seconds) + formatClock(Math.abs(seconds));

/** A currency that has not changed is left out, unless none has. */
export function signedMoney(amounts: BilledAmounts = []): string {
  const changed = amounts.filter(({ billable_cents: cents }) => cents !== 0);
  return (changed.length > 0 ? changed : amounts)
    .map(({ billable_cents: cents, currency }) => signOf(cents) + formatMoney(Math.abs(cents), currency))
    .join(', ');
}

/** `1 entry added, 2 changed` */
export function countChanges(changes: readonly Change[]): string {
  return (['added', 'removed', 'changed'] as const)
    .map((kind) => ({ kind, count: changes.filter((change) => change.kind === kind).length }))
    .filter(({ count }) => count > 0)
    .map(({ kind, count }, index) => `${index === 0 ? plural(count, 'entry', 'entries') : count} ${kind}`)
    .join(', ');
}

const SHOWN: Record<Field, [label: string, show: (entry: ClosedEntry) => string | null]> = {
  day: ['Day', ({ day }) => formatDay(day)],
  start: ['Start', ({ start }) => start.slice(0, 19).replace('T', ' ')],
  duration_seconds: ['Time', ({ duration_seconds: seconds }) => formatClock(seconds)],
  user: ['Person', ({ user }) => nameOfUser(user)],
  description: ['Description', ({ description }) => description],
  billable: ['Billable', ({ billable }) => (billable ? 'yes' : 'no')],
  toggl_project: ['Toggl project', (entry) => entry.toggl_project],
  toggl_task: ['Toggl task', (entry) => entry.toggl_task],
  tags: ['Tags', ({ tags }) => tags.join(', ')],
  amounts: ['Amount', ({ amounts }) => formatBilled(amounts)],
};

/** A line for each field of a changed entry, before and after. For any other, its amount. */
export function detailsOf({ fields, before, after }: Change): string[] {
  const amount = formatBilled((after ?? before)?.amounts);
  if (!before || !after) return amount ? [`Amount: ${amount}`] : [];
  return fields.map((field) => {
    const [label, show] = SHOWN[field];
    return `${label}: ${[before, after].map((entry) => [show(entry)].find(Boolean) ?? 'none').join(' → ')}`;
  });
}

export const entryOf = ({ before, after }: Change): ClosedEntry => (after ?? before) as ClosedEntry;
