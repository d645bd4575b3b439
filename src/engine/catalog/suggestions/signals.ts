import { groupBy, sumOf } from '../../../core/collections.js';
import type { Range } from '../../../core/days.js';
import type { Person } from '../../../core/entries.js';
import { indexTexts } from './text-index.js';
import { dayNumber } from './work.js';

// Each signal gives the work that it speaks for a strength from 0 to 1, by position.

/** Time that is linked already. */
export interface Worked {
  key: string;
  userId: number;
  /** Counted from 1970. */
  day: number;
  projectId: number | null;
  /** The description without its reference. */
  label: string;
  seconds: number;
}

/** Time that is looking for its work. */
export interface Question {
  description: string;
  person: Person;
  /** The first and last day that it was tracked on. */
  days: Range;
  project: { id: number; name: string } | null;
}

/** What has been linked to one piece of work, by position, and why that is a reason. */
export type Signal<Detail = undefined> = Map<number, { strength: number; detail: Detail }>;

export type Placed = Omit<Worked, 'key'> & { position: number };

/** Work that was last touched this many days ago counts half as much as today's. */
const HALF_LIFE_DAYS = 5;
/** Less than this is a few common letters. */
export const MIN_LIKENESS = 0.1;
const MIN_NAME_LIKENESS = 0.5;

export const fading = (days: number): number => 1 / (1 + days / HALF_LIFE_DAYS);

export function keepStronger<Detail>(signal: Signal<Detail>, position: number, strength: number, detail: Detail): void {
  if (strength > (signal.get(position)?.strength ?? 0)) signal.set(position, { strength, detail });
}

/** How many days lie between a day and a range of them. */
export const daysFrom = (day: number, first: number, last: number): number => Math.max(0, first - day, day - last);

/** The detail is the nearest day on which it was worked on. */
export function recency(worked: readonly Placed[], { start, end }: Range): Signal<number> {
  const [first, last] = [dayNumber(start), dayNumber(end)];
  const signal: Signal<number> = new Map();
  for (const { position, day } of worked) keepStronger(signal, position, fading(daysFrom(day, first, last)), day);
  return signal;
}

/** Each piece of work's share of some time, in which the days near the range count most. */
export function shareOfTime(worked: readonly Placed[], { start, end }: Range): Signal {
  const [first, last] = [dayNumber(start), dayNumber(end)];
  const weightOf = ({ day, seconds }: Placed): number => seconds * fading(daysFrom(day, first, last)) ** 2;
  const whole = sumOf(worked, weightOf) || 1;
  const signal: Signal = new Map();
  for (const one of worked) {
    const strength = (signal.get(one.position)?.strength ?? 0) + weightOf(one) / whole;
    signal.set(one.position, { strength, detail: undefined });
  }
  return signal;
}

/** Of some days in order, the nearest to a range. Only the two around its start can be that. */
export function nearestDay(days: readonly number[], first: number, last: number): number {
  const at = days.findLastIndex((day) => day < first);
  const [before, after] = [at < 0 ? -Infinity : (days[at] ?? 0), days[at + 1] ?? Infinity];
  return first - before <= Math.max(0, after - last) ? before : after;
}

/** As `recency`, from each piece of work's distinct days in order. */
export function teamRecency(daysOfWork: ReadonlyMap<number, number[]>, range: Range): Signal<number> {
  const [first, last] = [dayNumber(range.start), dayNumber(range.end)];
  const signal: Signal<number> = new Map();
  daysOfWork.forEach((days, position) => {
    const day = nearestDay(days, first, last);
    signal.set(position, { strength: fading(daysFrom(day, first, last)), detail: day });
  });
  return signal;
}

/** The detail is the closest of the descriptions that were linked to it. */
export function likenessToLinked(worked: readonly Placed[]): (description: string) => Signal<string> {
  const labels = Array.from(
    groupBy(worked, ({ label }) => label),
    ([label, own]) => ({ label, positions: [...new Set(own.map(({ position }) => position))] }),
  );
  const likenessTo = indexTexts(labels.map(({ label }) => label)).likeness;
  return (description) => {
    const signal: Signal<string> = new Map();
    const likeness = likenessTo(description);
    for (let index = 0; index < likeness.length; index++) {
      if ((likeness[index] ?? 0) < MIN_LIKENESS) continue;
      const { label = '', positions = [] } = labels[index] ?? {};
      // Squared, since any two sentences share some letters. A description such as "testing" that went to much different
      // work says little about any of it.
      const strength = (likeness[index] ?? 0) ** 2 / positions.length ** 0.25;
      for (const position of positions) keepStronger(signal, position, strength, label);
    }
    return signal;
  };
}

/** The detail is the ancestor or project that has the Toggl project's name, or null where its time went before. */
export function projectFit(
  under: ReadonlyMap<string, number[]>,
  worked: readonly Placed[],
  byWork: ReadonlyMap<number, Placed[]>,
): (project: NonNullable<Question['project']>) => Signal<string | null> {
  const names = [...under.keys()];
  const likenessTo = indexTexts(names).likeness;
  const byProject = groupBy(worked, ({ projectId }) => projectId);
  const secondsIn = (some: readonly Placed[]): number => sumOf(some, ({ seconds }) => seconds) || 1;
  const whole = secondsIn(worked);
  const totals = new Map(Array.from(byWork, ([at, own]) => [at, secondsIn(own)]));

  return ({ id, name }) => {
    const signal: Signal<string | null> = new Map();
    const own = byProject.get(id) ?? [];
    // A project that has all of the team's time tells no work from another.
    const telling = 1 - secondsIn(own) / whole;
    for (const [position, some] of groupBy(own, (one) => one.position))
      keepStronger(signal, position, (telling * secondsIn(some)) / (totals.get(position) ?? Infinity), null);
    for (const [index, likeness] of likenessTo(name).entries()) {
      const ancestor = names[index] ?? '';
      if (likeness < MIN_NAME_LIKENESS) continue;
      for (const position of under.get(ancestor) ?? []) keepStronger(signal, position, likeness, ancestor);
    }
    return signal;
  };
}

/** Work that was written down only after those days is less likely to be meant. */
export function newness(opened: number, first: number, last: number): number {
  return opened > last ? 0.5 : fading(Math.max(0, first - opened));
}
