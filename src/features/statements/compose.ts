import { groupBy, sumOf } from '../../core/collections.js';
import { formatClock, toDuration, toHours } from '../../core/durations.js';
import { compareText } from '../../core/text.js';
import { moneyOf, secondsOf, totalsOf, type BilledEntry } from '../closings/index.js';
import { describeRounding, roundedSum } from './rounding.js';
import type { Figures, Rounding, Statement } from './shapes.js';

const UNLINKED = 'Other work';

export interface Layout {
  level: Statement['level'];
  rounding: Rounding | null;
  withMoney: boolean;
  withEntries: boolean;
}

/** Work of the same title shares a line, since its reader could not tell two apart. A mistyped id is the usual cause. */
function titleOf({ work, entry }: BilledEntry, level: Layout['level']): string {
  return work?.[level].title ?? entry.overhead ?? UNLINKED;
}

function roundedOf(
  entries: BilledEntry[],
  rounding: Rounding | null,
): Pick<Figures, 'rounded_seconds' | 'rounded_hours'> {
  if (!rounding) return {};
  const seconds = roundedSum(entries, rounding);
  return { rounded_seconds: seconds, rounded_hours: toHours(seconds) };
}

/** A rate can bill time that has no such mark, as all time lacks on Toggl's Free plan. */
const isBillable = ({ entry, amount }: BilledEntry): boolean => entry.billable || amount !== null;

function notesOf(entries: BilledEntry[], { rounding, withMoney }: Layout): string[] {
  const free = sumOf(entries, (one) => (isBillable(one) ? 0 : secondsOf(one)));
  const { unrated_seconds: unrated } = moneyOf(entries);
  const notes = [
    rounding && describeRounding(rounding),
    rounding && withMoney && 'Amounts are for the exact time. Rounding changes the hours only.',
    free > 0 && entries.some(isBillable) && `Of the exact time, ${formatClock(free)} is not billable.`,
    withMoney && unrated > 0 && `The amounts leave out ${formatClock(unrated)} of billable time that has no rate.`,
  ];
  return notes.filter((note) => typeof note === 'string');
}

export function composeStatement(
  entries: BilledEntry[],
  layout: Layout,
): Pick<Statement, 'lines' | 'totals' | 'entries' | 'notes'> {
  const { level, rounding, withMoney, withEntries } = layout;
  const figuresOf = (own: BilledEntry[]): Figures => ({ ...totalsOf(own, withMoney), ...roundedOf(own, rounding) });
  const lines = Array.from(
    groupBy(entries, (one) => titleOf(one, level)),
    ([title, own]) => ({
      title,
      keys: [...new Set(own.flatMap(({ work }) => work?.[level].key ?? []))].sort(compareText),
      ...figuresOf(own),
    }),
  ).sort(
    (a, b) =>
      Number(a.keys.length === 0) - Number(b.keys.length === 0) ||
      b.duration_seconds - a.duration_seconds ||
      compareText(a.title, b.title),
  );

  const listed = (one: BilledEntry): NonNullable<Statement['entries']>[number] => ({
    day: one.entry.day,
    // An email address is not for a client's eyes.
    person: one.entry.user.name ?? 'Team member',
    work: titleOf(one, level),
    description: one.entry.description,
    billable: isBillable(one),
    ...toDuration(secondsOf(one)),
    ...roundedOf([one], rounding?.per === 'entry' ? rounding : null),
    ...(withMoney && moneyOf([one])),
  });
  return {
    lines,
    totals: figuresOf(entries),
    ...(withEntries && { entries: entries.map(listed) }),
    notes: notesOf(entries, layout),
  };
}
