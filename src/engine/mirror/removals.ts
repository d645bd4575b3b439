import { sumOf } from '../../core/collections.js';
import { describeDays, isWithin, lengthOf, toRanges, widen, type Day, type Range } from '../../core/days.js';
import type { WholeDays } from '../../core/entries.js';
import { AppError } from '../../core/errors.js';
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

function losesMost(losses: readonly Loss[]): boolean {
  return 2 * removedIn(losses) > sumOf(losses, ({ stored }) => stored);
}

/** Whether the days that follow could make a loss to hold out of these. */
export function mayGoOnLosing(losses: readonly Loss[]): boolean {
  const last = losses.findLast(({ stored }) => stored > 0);
  return losesMost(losses) || (last !== undefined && last.removed === last.stored);
}

/**
 * `asked` are the days that someone wanted; those that only came along must not water the loss down. `beyond` are the
 * stored days on either side of the read, where a blank at its edge may go on.
 */
export function lossesToHold(losses: readonly Loss[], asked: ReadonlySet<Day>, beyond: readonly StoredDay[]): Loss[] {
  const touching = (range: Range): StoredDay[] => beyond.filter(({ day }) => isWithin(widen(range, 1), day));
  const emptied = toRanges(losses.filter(({ stored, removed }) => stored === removed).map(({ day }) => day));
  const goesOn = emptied.filter((range) => touching(range).some(({ held }) => held > 0));
  const blanks = emptied
    .filter((range) => lengthOf(range) >= BLANK_DAYS || touching(range).length > 0)
    .map((range) => losses.filter(({ day }) => isWithin(range, day)));
  const suspicious = new Set(
    [losses, losses.filter(({ day }) => asked.has(day)), ...blanks]
      .filter((part) => removedIn(part) >= MIN_HELD_ENTRIES && losesMost(part))
      .flat(),
  );
  // A held day stays held until its entries are back, so that narrower reads cannot remove them a few at a time.
  return losses.filter(
    (loss) =>
      loss.removed > 0 &&
      (suspicious.has(loss) ||
        goesOn.some((range) => isWithin(range, loss.day)) ||
        (loss.held > 0 && 2 * loss.removed > loss.held)),
  );
}

export function describeHeld(days: readonly StoredDay[]): string {
  return (
    `Toggl no longer lists many entries of ${describeDays(days.map(({ day }) => day))}. So large a removal is held: the entries still count. ` +
    'If they were really deleted, run `hourbridge sync --accept-removals`.'
  );
}

export const heldError = (days: readonly StoredDay[]): AppError =>
  new AppError('INCOMPLETE_RANGE', describeHeld(days), { retryAfterSeconds: 3600 });
