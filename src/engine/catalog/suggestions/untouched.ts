import type { Range } from '../../../core/days.js';
import type { Openness } from './positions.js';
import { daysFrom, fading, keepStronger, MIN_LIKENESS, type Signal } from './signals.js';
import type { TextIndex } from './text-index.js';
import { dayNumber, type Work } from './work.js';

// Much of a week goes to work that has no linked time yet. These signals speak for such work.

const NEIGHBOURS = 10;
const TITLES_PER_DESCRIPTION = 3;

/**
 * People work through a list in about the order in which it was written. This speaks for work that lies next to what was
 * lately worked on, whose position is the detail.
 */
export function besideOwn(lately: Signal<number>, isUntouched: (position: number) => boolean): Signal<number> {
  const signal: Signal<number> = new Map();
  for (const [position, { strength }] of lately) {
    for (let step = 1; step <= NEIGHBOURS; step++) {
      for (const near of [position - step, position + step])
        if (isUntouched(near)) keepStronger(signal, near, strength * fading(step - 1), position);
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
    const opened = candidates[position]?.opened;
    if (opened !== undefined) lastBegun.set(opened, Math.max(position, lastBegun.get(opened) ?? 0));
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
  /** The first and last day that it was tracked on. */
  days: Range;
}

/**
 * Where one entry says "login form" and the next only "fixes", both are likely to be for the work of that title. The
 * detail is the description that resembles it.
 */
export function mentions(
  unlinked: readonly Unlinked[],
  titles: TextIndex,
  { isOpen }: Openness,
): (days: Range) => Signal<string> {
  const found = unlinked.map(({ description, days }) => {
    const [first, last] = [dayNumber(days.start), dayNumber(days.end)];
    const closest: { position: number; likeness: number }[] = [];
    titles.near(description, (position, likeness) => {
      const least = closest[TITLES_PER_DESCRIPTION - 1]?.likeness ?? MIN_LIKENESS;
      if (likeness <= least || !isOpen(position, first, last)) return;
      closest.push({ position, likeness });
      closest.sort((a, b) => b.likeness - a.likeness).splice(TITLES_PER_DESCRIPTION);
    });
    return { description, first, last, closest };
  });
  return ({ start, end }) => {
    const [from, to] = [dayNumber(start), dayNumber(end)];
    const signal: Signal<string> = new Map();
    for (const { description, first, last, closest } of found) {
      const nearness = fading(daysFrom(Math.min(Math.max(from, first), last), from, to));
      for (const { position, likeness } of closest) keepStronger(signal, position, nearness * likeness, description);
    }
    return signal;
  };
}
