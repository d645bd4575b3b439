import type { Day, Range } from '../../../core/days.js';
import type { Openness } from './positions.js';
import { daysFrom, fading, keepStronger, MIN_LIKENESS, nearestDay, type Signal } from './signals.js';
import type { TextIndex } from './text-index.js';
import { dayNumber, type Work } from './work.js';

// Much of a week goes to work that has no linked time yet. These signals speak for such work.

const NEIGHBOURS = 10;
const TITLES_PER_DESCRIPTION = 3;

/** Work whose first day is not known has no place in the order. */
const isDated = (work: Work | undefined): work is Work => Number.isFinite(work?.opened);

/**
 * People work through a list in about the order in which it was written. This speaks for work that lies next to what was
 * lately worked on, whose position is the detail.
 */
export function besideOwn(
  candidates: readonly Work[],
  lately: Signal<number>,
  isUntouched: (position: number) => boolean,
): Signal<number> {
  const signal: Signal<number> = new Map();
  for (const [position, { strength }] of lately) {
    if (!isDated(candidates[position])) continue;
    for (let step = 1; step <= NEIGHBOURS; step++) {
      for (const near of [position - step, position + step])
        if (isDated(candidates[near]) && isUntouched(near))
          keepStronger(signal, near, strength * fading(step - 1), position);
    }
  }
  return signal;
}

/**
 * Work that was written down on one day, as an imported backlog is, is all equally new. What follows the last of it that
 * has time is then likely to be next. The detail is the position of that last one.
 */
export function nextInLine(candidates: readonly Work[], begun: Iterable<number>): Signal<number> {
  const lastBegun = new Map<number, number>();
  for (const position of begun) {
    const work = candidates[position];
    if (isDated(work)) lastBegun.set(work.opened, Math.max(position, lastBegun.get(work.opened) ?? 0));
  }
  const signal: Signal<number> = new Map();
  for (const [opened, last] of lastBegun) {
    for (let step = 1; step <= 2 * NEIGHBOURS && candidates[last + step]?.opened === opened; step++)
      keepStronger(signal, last + step, fading(step - 1), last);
  }
  return signal;
}

/** A description whose entries are not linked yet. */
export interface Unlinked {
  description: string;
  /** Those that it was tracked on. */
  days: Day[];
}

export interface Mention {
  description: string;
  day: number;
}

/** Where one entry says "login form" and the next only "fixes", both are likely to be for the work of that title. */
export function mentions(
  unlinked: readonly Unlinked[],
  titles: TextIndex,
  { isOpen }: Openness,
): (days: Range) => Signal<Mention> {
  const found = unlinked.map(({ description, days: tracked }) => {
    const days = tracked.map(dayNumber).sort((a, b) => a - b);
    const [first = 0, last = 0] = [days[0], days.at(-1)];
    const closest: { position: number; likeness: number }[] = [];
    const least = (): number => closest[TITLES_PER_DESCRIPTION]?.likeness ?? MIN_LIKENESS;
    titles.near(description, (position, likeness) => {
      if (likeness <= least() || !isOpen(position, first, last)) return;
      closest.push({ position, likeness });
      closest.sort((a, b) => b.likeness - a.likeness).splice(TITLES_PER_DESCRIPTION + 1);
    });
    // Those that tie with a title that is left out go too, or of many tasks of one title the oldest would be favoured.
    return { description, days, closest: closest.filter(({ likeness }) => likeness > least()) };
  });
  return ({ start, end }) => {
    const [first, last] = [dayNumber(start), dayNumber(end)];
    const signal: Signal<Mention> = new Map();
    for (const { description, days, closest } of found) {
      const mention = { description, day: nearestDay(days, first, last) };
      const nearness = fading(daysFrom(mention.day, first, last));
      for (const { position, likeness } of closest) keepStronger(signal, position, nearness * likeness, mention);
    }
    return signal;
  };
}
