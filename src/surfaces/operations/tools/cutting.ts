import { plural, truncate } from '../../../core/text.js';

// Ways to make any JSON value smaller without changing its shape.

function mapFields(value: unknown, change: (field: unknown, name: string) => unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, change(field, name)]));
}

export function clipTexts<T>(value: T, maxLength: number): { value: T; clipped: number } {
  let clipped = 0;
  function clip(part: unknown, name?: string): unknown {
    if (Array.isArray(part)) return part.map((item) => clip(item));
    if (typeof part !== 'string') return mapFields(part, clip);
    if (part.length <= maxLength || name === 'next_cursor') return part;
    clipped++;
    return truncate(part, maxLength);
  }
  return { value: clip(value) as T, clipped };
}

/** Keeps the first `keep` items of each list. An item that stays is left whole, its own lists included. */
export function cutLists<T>(value: T, keep: number, root = 'data'): { data: T; leftOut: string } {
  const losses: string[] = [];
  function cut(part: unknown, path: string): unknown {
    if (!Array.isArray(part)) return mapFields(part, (field, name) => cut(field, `${path}.${name}`));
    if (part.length > keep) losses.push(`the last ${part.length - keep} of ${plural(part.length, 'item')} in ${path}`);
    return part.slice(0, keep);
  }
  return { data: cut(value, root) as T, leftOut: losses.join(', ') };
}

/** The largest count from 1 to `max` that passes, or 0. It doubles before it halves, so no try is far too large. */
export function largestPassing(max: number, passes: (count: number) => boolean): number {
  let [good, bad] = [0, 1];
  while (bad <= max && passes(bad)) [good, bad] = [bad, Math.min(bad * 2, max + 1)];
  while (bad - good > 1) {
    const middle = Math.floor((good + bad) / 2);
    if (passes(middle)) good = middle;
    else bad = middle;
  }
  return good;
}
