import { inSpace } from '../../connectors/fibery/names.js';
import { addDays, type Range } from '../../core/days.js';
import { AppError } from '../../core/errors.js';
import { compareText, foldName, oneLine, truncate } from '../../core/text.js';
import type { Wait } from '../../core/wait.js';
import { QUERIES } from '../../engine/reports/queries.js';
import { ALL_DAYS } from '../../store/days.js';
import { listPeople } from '../../store/people.js';
import { QUERIES as ROWS } from './entity-rows.js';
import { chosenPeople, chosenStart, type Filter } from './filters.js';
import { nameOf } from './rows.js';
import { hasMovedEntities, hasTimeIn } from './sql/databases.js';
import type { Services } from '../../surfaces/operations/services.js';

/** What is fetched, if it never has been, so that a new server has databases to offer. */
const SAMPLE_DAYS = 90;

type OptionsContext = Pick<Services, 'db' | 'settings' | 'mirror' | 'linker' | 'catalog' | 'reports' | 'fibery'>;

export interface Option {
  title: string;
  value: string;
}

export async function peopleOptions(
  { db, mirror }: OptionsContext,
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

/** A short reference or a title has a database only once it has been looked up. */
async function resolveEntities(
  { linker, catalog, reports }: OptionsContext,
  range: Range,
  wait: Wait,
): Promise<string[]> {
  linker.catchUp();
  return (await catalog.refresh(() => reports.run(QUERIES.entityIds, { selection: { range } }), wait)).warnings;
}

/** Those in which the caller can see any stored time. */
export async function databaseOptions(
  context: OptionsContext,
  person: string | undefined,
  wait: Wait,
): Promise<Option[]> {
  const { db, mirror, reports } = context;
  const { today } = await mirror.calendar(wait);
  const range = { start: addDays(today, 1 - SAMPLE_DAYS), end: today };
  await mirror.ensure(range, wait, { freshSince: 0, allowPartial: true });
  await resolveEntities(context, range, wait);

  const selection = { range: ALL_DAYS, userIds: chosenPeople(db, undefined, person) };
  const rows = await reports.run(ROWS.entityRows, { selection });
  const names = new Set(rows.flatMap(({ row }) => (row.entries && row.database ? String(row.database) : [])));
  const titles = new Map([...names].toSorted((a, b) => compareText(b, a)).map((name) => [foldName(name), name]));
  return Array.from(titles, ([value, title]) => ({ title, value })).sort((a, b) => compareText(a.value, b.value));
}

/** A chosen database that the list would not offer, or one that keeps only what its rename left behind. */
function unknownDatabase(
  { db, fibery }: OptionsContext,
  filter: Filter,
  person: string | undefined,
): string | undefined {
  const isRenamed = (name: string): boolean => {
    const schema = fibery?.schema.known();
    return schema !== undefined && inSpace(schema, name).length === 0 && hasMovedEntities(db, name);
  };
  return filter.databases?.find((name) => !hasTimeIn(db, name, chosenPeople(db, undefined, person)) || isRenamed(name));
}

/** A database that selects nothing is an error, since Fibery deletes the rows that a sync leaves out. */
export async function requireDatabases(
  context: OptionsContext,
  { filter, person, range }: { filter: Filter; person: string | undefined; range: Range },
  wait: Wait,
): Promise<void> {
  if (unknownDatabase(context, filter, person) === undefined) return;
  const warnings = await resolveEntities(context, range, wait);
  const name = unknownDatabase(context, filter, person);
  if (name === undefined) return;
  const advice =
    `The filter names the database "${truncate(oneLine(name), 80)}", in which no time is tracked. ` +
    'It may be misspelled or renamed, or its time may have moved. Choose the databases again from the list.';
  throw new AppError('INVALID_PARAMS', [advice, ...warnings].join(' '));
}

export async function checkFilter(
  context: OptionsContext,
  filter: Filter,
  person: string | undefined,
  wait: Wait,
): Promise<void> {
  const { db, mirror } = context;
  const { today } = await mirror.calendar(wait);
  const range = {
    start: chosenStart(filter, today) ?? mirror.history.progress().start ?? addDays(today, 1 - SAMPLE_DAYS),
    end: today,
  };
  if (filter.people ?? filter.databases) await mirror.roster.ensure(Infinity, wait);
  try {
    if (filter.people) chosenPeople(db, filter.people, person);
  } catch (error) {
    // Fibery expects 400 for a bad filter.
    throw error instanceof AppError ? new AppError('INVALID_PARAMS', error.message) : error;
  }
  if (unknownDatabase(context, filter, person) === undefined) return;
  // The sync would fetch these days anyway. While some are missing nothing can be told, and the data request decides.
  const { complete } = await mirror.ensure(range, { ...wait, background: true }, { freshSince: 0, allowPartial: true });
  if (complete) await requireDatabases(context, { filter, person, range }, wait);
}
