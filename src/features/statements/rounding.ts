import { groupBy, sumOf } from '../../core/collections.js';
import { AppError } from '../../core/errors.js';
import { plural } from '../../core/text.js';
import { secondsOf, type BilledEntry } from '../closings/index.js';
import { DEFAULT_ROUND_MINUTES, type Rounding, type StatementInput } from './shapes.js';

export function roundingIn({ round, round_minutes: minutes, round_per: per }: StatementInput): Rounding | null {
  if (round) return { direction: round, minutes: minutes ?? DEFAULT_ROUND_MINUTES, per: per ?? 'entry' };
  if ((minutes ?? per) === undefined) return null;
  throw new AppError('INVALID_PARAMS', 'round_minutes and round_per go with round, which is up or nearest.');
}

/** Half a step goes up. */
function roundSeconds(seconds: number, { direction, minutes }: Rounding): number {
  const step = minutes * 60;
  return (direction === 'up' ? Math.ceil : Math.round)(seconds / step) * step;
}

/** What is rounded as one lies within a line at any level, so lines add up and the level does not change the total. */
export function roundedSum(entries: readonly BilledEntry[], rounding: Rounding): number {
  const units = groupBy(entries, ({ entry: { id, day, entity, overhead } }) =>
    rounding.per === 'entry' ? id : JSON.stringify([day, entity?.key, overhead]),
  );
  return sumOf(units.values(), (unit) => roundSeconds(sumOf(unit, secondsOf), rounding));
}

export function describeRounding({ direction, minutes, per }: Rounding): string {
  const subject = per === 'entry' ? 'Each entry' : "Each day's time on each piece of work";
  const step = plural(minutes, 'minute');
  return `${subject} is rounded ${direction === 'up' ? `up to a multiple of ${step}` : `to the nearest ${step}`}.`;
}
