import { SECOND } from '../../../core/clock.js';
import { groupBy, sumOf } from '../../../core/collections.js';
import { spanOfDays, type Day } from '../../../core/days.js';
import { changeEntries, findPlacements, saveTogglProject } from '../../../store/entries.js';
import type { MirrorContext } from '../context.js';
import type { Fetch } from '../precedence.js';
import { fetchedSince, newsAmong } from '../replace-days.js';
import { isAsStored, OVERLAP_MS, type LatestChanges } from './latest-changes.js';
import { daySums, noteDrift, placementsChangedAfter, type DaySum } from './sql.js';

/** The days of one window, and what Toggl said of it. */
export interface Probed {
  days: Day[];
  /** When the one of them that has waited longest was fetched, by Toggl's clock. */
  since: number;
  changes: LatestChanges;
  totals: Map<Day, number>;
  cents: Map<Day, number>;
  /** When Toggl gave the totals, by its own clock. */
  totalledAt: number;
}

/** Toggl may have taken its sums this long before it answered. */
const SUMMING_MS = 10 * SECOND;

/** Toggl's total may be off by a second for each entry. That is let pass unless a deleted short entry could hide in it. */
function agrees({ entries, shortest, drift }: DaySum, difference: number): boolean {
  if (difference === drift) return true;
  return Math.abs(difference) <= entries && (shortest ?? Infinity) > entries + Math.abs(difference);
}

/**
 * Stores the changed entries, and gives the days that still differ from Toggl's totals. Call it in a transaction.
 */
export function applyAndCompare({ db, findLinks }: MirrorContext, windows: Probed[], fetch: Fetch): Day[] {
  const ours = new Set(windows.flatMap(({ days }) => days));
  const span = spanOfDays([...ours]);
  for (const day of fetchedSince(db, span, fetch)) ours.delete(day);

  const listed = windows.flatMap(({ changes }) => changes.entries);
  const stored = findPlacements(
    db,
    listed.map(({ id }) => id),
  );
  // `at` has whole seconds, so a recent entry may have changed even though the store has its `at`.
  const changed = windows.flatMap(({ changes, since }) =>
    changes.entries.filter(
      (entry) => entry.updatedAt * SECOND >= since - OVERLAP_MS || !isAsStored(entry, stored.get(entry.id)),
    ),
  );
  const news = newsAmong(
    db,
    changed.toSorted((a, b) => a.updatedAt - b.updatedAt),
    ours,
    fetch,
  );
  const added = [...new Map(news.filter(({ id }) => !stored.has(id)).map((entry) => [entry.id, entry])).values()];
  changeEntries(db, { save: news.filter(({ id }) => stored.has(id)), remove: [] }, findLinks());
  const projects = new Map(listed.flatMap(({ project }) => (project ? [[project.id, project] as const] : [])));
  for (const project of projects.values()) saveTogglProject(db, project);
  const finder = findLinks();
  for (const { task } of listed) if (task) finder.noteTask(task);

  const [sums, addedOn] = [daySums(db, span), groupBy(added, ({ day }) => day)];
  const differing = new Set<Day>();
  for (const { days, totals } of windows) {
    for (const sum of days.flatMap((day) => (ours.has(day) && sums.get(day)) || [])) {
      const more = addedOn.get(sum.day) ?? [];
      const difference = (totals.get(sum.day) ?? 0) - sum.seconds - sumOf(more, ({ seconds }) => seconds);
      if (agrees({ ...sum, entries: sum.entries + more.length }, difference)) continue;
      differing.add(sum.day);
      if (more.length === 0 && Math.abs(difference) <= sum.entries) noteDrift(db, sum.day, difference, fetch.now);
    }
  }

  // The totals may or may not count a change that was made since, so they prove nothing about its days.
  const totalledAt = Math.min(...windows.map((window) => window.totalledAt)) - SUMMING_MS;
  for (const entry of news.filter(({ updatedAt }) => updatedAt * SECOND >= totalledAt)) {
    const before = stored.get(entry.id);
    if (entry.day === before?.day && entry.seconds === before.seconds) continue;
    for (const day of [entry.day, before?.day]) if (day !== undefined && ours.has(day)) differing.add(day);
  }
  // An entry that should be among the latest changes and is not has been deleted, or else the order is not what it seems.
  const present = new Set(listed.map(({ id }) => id));
  for (const { days, changes } of windows) {
    for (const { id, day } of placementsChangedAfter(db, spanOfDays(days), changes.after)) {
      if (!present.has(id) && ours.has(day)) differing.add(day);
    }
  }
  // On a day that differs, a new entry may stand for one that has been deleted. It comes with the day's read.
  changeEntries(db, { save: added.filter(({ day }) => !differing.has(day)), remove: [] }, findLinks());
  return [...differing].sort();
}
