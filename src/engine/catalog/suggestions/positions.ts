import type { Range } from '../../../core/days.js';
import { DAYS_AFTER_CLOSING, DAYS_BEFORE_OPENING } from '../matching.js';
import { newness, type Placed, type Worked } from './signals.js';
import { dayNumber, type IndexedWork, type Work } from './work.js';

// The ranking knows work by its position in one list. These loops run over all of it, so they allocate little.

/** `offsets` are where each index begins in that list. Time on work that none of them has is left out. */
export function place(time: readonly Worked[], indexes: readonly IndexedWork[], offsets: readonly number[]): Placed[] {
  const known = new Map<string, number>();
  function find(key: string): number {
    const at = indexes.findIndex(({ positions }) => positions.has(key));
    const position = at < 0 ? -1 : (offsets[at] ?? 0) + (indexes[at]?.positions.get(key) ?? 0);
    known.set(key, position);
    return position;
  }
  const placed: Placed[] = [];
  for (const { key, userId, day, projectId, label, seconds } of time) {
    const position = known.get(key) ?? find(key);
    if (position >= 0) placed.push({ position, userId, day, projectId, label, seconds });
  }
  return placed;
}

export function positionsBy(work: readonly Work[], namesOf: (one: Work) => string[]): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  work.forEach((one, position) => {
    for (const name of namesOf(one)) {
      const group = groups.get(name);
      if (group) group.push(position);
      else groups.set(name, [position]);
    }
  });
  return groups;
}

export interface Openness {
  /** False too for what is hidden. */
  isOpen: (position: number, first: number, last: number) => boolean;
  /** Scores all work by how new it is on some days. What is not open then gets minus infinity. */
  newnessOn: (days: Range, weight: number) => Float32Array;
}

export function opennessOf(
  work: readonly Work[],
  daysOfWork: ReadonlyMap<number, number[]>,
  hidesPrivate: boolean,
): Openness {
  const column = (): Float64Array => new Float64Array(work.length);
  const [openings, from, to] = [column(), column(), column()];
  work.forEach(({ opened, closed, isPrivate }, at) => {
    const days = daysOfWork.get(at);
    openings[at] = opened;
    // Work is open for as long as people track time on it, whatever its state says.
    from[at] =
      hidesPrivate && isPrivate && !days ? Infinity : Math.min(opened, days?.[0] ?? opened) - DAYS_BEFORE_OPENING;
    to[at] = Math.max(closed, days?.at(-1) ?? closed) + DAYS_AFTER_CLOSING;
  });
  const isOpen: Openness['isOpen'] = (at, first, last) => (from[at] ?? 0) <= last && (to[at] ?? 0) >= first;
  return {
    isOpen,
    newnessOn({ start, end }, weight) {
      const [first, last] = [dayNumber(start), dayNumber(end)];
      const scores = new Float32Array(work.length);
      for (let at = 0; at < scores.length; at++)
        scores[at] = isOpen(at, first, last) ? weight * newness(openings[at] ?? 0, first, last) : -Infinity;
      return scores;
    },
  };
}
