import { formatDay, formatRange } from '../../core/format.js';
import type { Assigned, ReviewItem, Work } from './shapes.js';

/** For an export file or the demo, which have no database file. */
export const NOT_KEPT = 'What you assign here is gone when hourbridge stops.';

export const nameOfDescription = (description: string): string => description.trim() || '(no description)';

/** `Task #456`. A Todoist id means nothing to people. */
export function referenceOfWork({ system, type, id }: Work): string {
  const name = (type ?? '').replace(/^./u, (first) => first.toUpperCase());
  return system === 'todoist' ? 'Todoist' : `${name} #${id}`.trim();
}

export function describeDays({ days }: ReviewItem): string {
  const sorted = [...days].sort();
  const [start = '', end = start] = [sorted[0], sorted.at(-1)];
  return start === end ? formatDay(start, 'weekday') : formatRange({ start, end }).replace(/ \d{4}$/, '');
}

/** Reasons speak to the person whose time it is. Quoted titles never stand at these places, so they are left alone. */
export function reasonAbout(name: string, reason: string): string {
  return reason.replace(/^you(?= worked on it)|(?<=^it is assigned to )you$|you(?= worked on$)/, () => name);
}

export function nameOfTarget({ entity, overhead }: Pick<Assigned, 'entity' | 'overhead'>): string {
  return entity ? (entity.title ?? entity.key) : `${overhead ?? ''} (overhead)`;
}

export function describeAssigned({ descriptions: [first, ...rest] }: Assigned): string {
  if (first === undefined) return '(no longer in Toggl)';
  return nameOfDescription(first) + (rest.length > 0 ? ` and ${rest.length} more` : '');
}
