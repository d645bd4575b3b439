import { QUERIES as ROWS } from './entity-rows.js';
import { addDays } from '../../core/days.js';
import { AppError } from '../../core/errors.js';
import { compareText, foldName } from '../../core/text.js';
import type { Wait } from '../../core/wait.js';
import { ALL_DAYS } from '../../store/days.js';
import { listPeople } from '../../store/people.js';
import { QUERIES } from '../../engine/reports/queries.js';
import { chosenPeople, historyRange, type Filter } from './filters.js';
import { nameOf } from './rows.js';
import type { SyncContext } from './synchronizer.js';

/** What is fetched, if it never has been, so that a new server has databases to offer. */
const SAMPLE_DAYS = 90;

export interface Option {
  title: string;
  value: string;
}

export async function peopleOptions(
  { db, mirror }: SyncContext,
  person: string | undefined,
  wait: Wait,
): Promise<Option[]> {
  await mirror.roster.ensure(mirror.ttlMs, wait);
  const allowed = chosenPeople(db, undefined, person);
  return listPeople(db)
    .filter(({ id }) => allowed?.includes(id) ?? true)
    .map((member) => ({
      title: member.name && member.email ? `${member.name} (${member.email})` : nameOf(member),
      value: String(member.id),
    }));
}

/** Those in which the caller can see any stored time. */
export async function databaseOptions(context: SyncContext, person: string | undefined, wait: Wait): Promise<Option[]> {
  const { db, mirror, linker, catalog, reports } = context;
  const { today } = await mirror.calendar(wait);
  const range = { start: addDays(today, 1 - SAMPLE_DAYS), end: today };
  await mirror.ensure(range, wait, { freshSince: 0, allowPartial: true });
  linker.catchUp();
  await catalog.refresh(() => reports.run(QUERIES.entityIds, { selection: { range } }), wait);

  const selection = { range: ALL_DAYS, userIds: chosenPeople(db, undefined, person) };
  const rows = await reports.run(ROWS.entityRows, { selection });
  const names = new Set(rows.flatMap(({ row }) => (row.entries && row.database ? String(row.database) : [])));
  const titles = new Map([...names].toSorted((a, b) => compareText(b, a)).map((name) => [foldName(name), name]));
  return Array.from(titles, ([value, title]) => ({ title, value })).sort((a, b) => compareText(a.value, b.value));
}

export async function checkFilter(
  { db, mirror, settings }: SyncContext,
  filter: Filter,
  person: string | undefined,
  wait: Wait,
): Promise<void> {
  historyRange(filter, settings.HOURBRIDGE_HISTORY_START, (await mirror.calendar(wait)).today);
  if (!filter.people) return;
  await mirror.roster.ensure(Infinity, wait);
  try {
    chosenPeople(db, filter.people, person);
  } catch (error) {
    // Fibery expects 400 for a bad filter.
    throw error instanceof AppError ? new AppError('INVALID_PARAMS', error.message) : error;
  }
}
