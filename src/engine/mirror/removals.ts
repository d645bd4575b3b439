import { sumOf } from '../../core/collections.js';
import { describeDays, isWithin, lengthOf, toRanges, type Day } from '../../core/days.js';
import type { WholeDays } from '../../core/entries.js';
import { AppError } from '../../core/errors.js';
import { plural } from '../../core/text.js';
import type { Database } from '../../store/database.js';
import { storedDays, type StoredDay } from '../../store/days.js';
import { entryIdsOn } from '../../store/entries.js';

// A reply that lacks most of what is stored is more often Toggl's fault than a team's doing. Such a read is held.

const MIN_HELD_ENTRIES = 20;
/** So many empty days in a row are held even when the rest of a long read outweighs them. */
const BLANK_DAYS = 21;

/** What a read would do to one day. */
export interface Loss {
  day: Day;
  stored: number;
  removed: number;
  /** How many an earlier read would have removed, if that is still held. */
  held: number;
}

export function lossesOf(db: Database, { range, entries }: WholeDays, onlyAuthor: number | undefined): Loss[] {
  const days = storedDays(db, range);
  const present = new Set(days.length > 0 ? entries.map(({ id }) => id) : []);
  return days.map(({ day, held }) => {
    const ids = entryIdsOn(db, day, onlyAuthor);
    return { day, held, stored: ids.length, removed: ids.filter((id) => !present.has(id)).length };
  });
}

const removedIn = (losses: readonly Loss[]): number => sumOf(losses, ({ removed }) => removed);

export function losesMost(losses: readonly Loss[]): boolean {
  return 2 * removedIn(losses) > sumOf(losses, ({ stored }) => stored);
}

/** `asked` are the days that someone wanted. Those that only came along must not water the loss down. */
export function lossesToHold(losses: readonly Loss[], asked: ReadonlySet<Day>): Loss[] {
  const blanks = toRanges(losses.filter(({ stored, removed }) => stored === removed).map(({ day }) => day))
    .filter((range) => lengthOf(range) >= BLANK_DAYS)
    .map((range) => losses.filter(({ day }) => isWithin(range, day)));
  const suspicious = new Set(
    [losses, losses.filter(({ day }) => asked.has(day)), ...blanks]
      .filter((part) => removedIn(part) >= MIN_HELD_ENTRIES && losesMost(part))
      .flat(),
  );
  // A held day stays held until its entries are back, so that narrower reads cannot remove them a few at a time.
  return losses.filter(
    (loss) => loss.removed > 0 && (suspicious.has(loss) || (loss.held > 0 && 2 * loss.removed > loss.held)),
  );
}

export function describeHeld(days: readonly StoredDay[]): string {
  const count = plural(
    sumOf(days, ({ held }) => held),
    'entry',
    'entries',
  );
  return (
    `Toggl no longer lists ${count} of ${describeDays(days.map(({ day }) => day))}. So large a removal is held: the entries still count. ` +
    'If they were really deleted, run `hourbridge sync --accept-removals`.'
  );
}

export const heldError = (days: readonly StoredDay[]): AppError =>
  new AppError('INCOMPLETE_RANGE', describeHeld(days), { retryAfterSeconds: 3600 });
