import { bucketsOf, type TimeUnit } from '../../core/buckets.js';
import { groupBy, sumOf } from '../../core/collections.js';
import { daysBetween, eachDay, spanOfDays, type Day, type Range } from '../../core/days.js';
import { UNKNOWN_PERSON, type Member } from '../../core/entries.js';
import { AppError } from '../../core/errors.js';
import { plural } from '../../core/text.js';
import { pageOf, type PageQuery } from '../../engine/reports/cursor.js';
import { toUser } from '../../engine/reports/shapes.js';
import { filtersOf, type Selection } from '../../engine/reports/sql/selection.js';
import { groupTotals } from '../../engine/reports/sql/totals.js';
import type { Database } from '../../store/database.js';
import { listPeople } from '../../store/people.js';
import { accountsAmong } from './accounts.js';
import { expectationsIn, NOTHING_EXPECTED } from './expectations.js';
import { fetchedDays, type Coverage } from './fetched-days.js';
import { STATUSES, type Figures, type Timesheet, type TimesheetDay, type TimesheetRow } from './shapes.js';
import { listDaysOff } from './sql/days-off.js';
import { listSchedules } from './sql/schedules.js';
import { entrySpans, utcOffsetOn } from './sql/tracked.js';
import { statusOf, type Tenure } from './status.js';

/** The answer is built in memory. This is over five years of days for 250 people. */
const MAX_CELLS = 500_000;

export interface TimesheetQuery extends PageQuery {
  selection: Selection;
  unit: TimeUnit;
  today: Day;
  weekStart: number;
  weeklyHours: number | undefined;
  coverage: Coverage;
  /** The days in which to look for each person's first and last entry. Other stored days must not count. */
  searched: Range;
  certain: Tenure['certain'];
}

export interface Built {
  timesheet: Timesheet;
  entries: number;
  /** How many people have a day that could be missing, if only their first or last entry were known. */
  undecided: number;
  /** Whether it is the first entry for any of them. */
  lacksFirst: boolean;
}

const sumFigures = (parts: Figures[]): Figures => ({
  duration_seconds: sumOf(parts, (part) => part.duration_seconds),
  expected_seconds: sumOf(parts, (part) => part.expected_seconds),
  missing_seconds: sumOf(parts, (part) => part.missing_seconds),
});

function joinDays(day: Day, days: TimesheetDay[]): TimesheetDay {
  const status = STATUSES.find((one) => days.some((part) => part.status === one)) ?? 'none_expected';
  return { day, ...sumFigures(days), status, day_off: days.find((part) => part.day_off !== null)?.day_off ?? null };
}

/** The rows of the `user,day` report. */
function timeByPerson(
  db: Database,
  selection: Selection,
): { seconds: Map<unknown, Map<unknown, number>>; entries: number } {
  const groups = groupTotals(db, selection, { groupBy: ['user', 'day'], weekStart: 1, longestFirst: false });
  const people = Array.from(
    groupBy(groups, ({ user }) => user),
    ([user, days]) => {
      return [user, new Map(days.map(({ day, seconds }) => [day, seconds]))] as const;
    },
  );
  return { seconds: new Map(people), entries: sumOf(groups, ({ entries }) => entries) };
}

export function buildTimesheet(db: Database, query: TimesheetQuery): Built {
  const { selection, unit, weekStart, weeklyHours } = query;
  const { range, userIds } = selection;
  const days = eachDay(range);
  const buckets = Array.from(bucketsOf(unit, { range, weekStart, missing: [] }).values(), (bucket) => bucket.range);

  const selected = timeByPerson(db, selection);
  // A filter narrows the hours that are shown. It cannot make time missing that was tracked on something else.
  // Nor can the id of one account make time missing that the person tracked with another.
  const people = listPeople(db);
  const accountsOf = accountsAmong(people);
  const accountIds = userIds && [...new Set(userIds.flatMap(accountsOf).map(({ id }) => id))];
  const isNarrowed =
    filtersOf(selection).some((filter) => filter !== 'userIds') || accountIds?.length !== userIds?.length;
  const tracked = isNarrowed ? timeByPerson(db, { range, userIds: accountIds }) : selected;
  const fetched = fetchedDays(db, range, query.coverage);
  const spans = entrySpans(db, query.searched);
  const rules = { weeklyHours, schedules: listSchedules(db), daysOff: listDaysOff(db, range) };
  const expectationsOf = expectationsIn(range, rules);

  const everyone = people.filter(({ id }) => userIds?.includes(id) ?? true);
  const listed = everyone.filter(({ id, active }) => active || tracked.seconds.has(id));
  if (listed.length * buckets.length > MAX_CELLS) {
    const size = `${plural(listed.length, 'person', 'people')} by ${plural(buckets.length, unit)}`;
    throw new AppError('PAYLOAD_TOO_LARGE', `A timesheet of ${size} is too large. Group by month, or ask for less.`);
  }
  let [undecided, lacksFirst] = [0, false];

  function rowOf(member: Member): TimesheetRow {
    // A person's hours are expected once, of their current account.
    const accounts = accountsOf(member.id);
    const current = accounts.find(({ active }) => active) ?? accounts.findLast(({ id }) => tracked.seconds.has(id));
    const ids = accounts.map(({ id }) => id);
    const expectations = member === current && member.id !== UNKNOWN_PERSON.id ? expectationsOf(ids) : [];
    const ends = ids.flatMap((id) => Object.values<Day>({ ...spans.get(id) })).sort();
    const entries = ends.length > 0 ? spanOfDays(ends) : undefined;
    const tenure = { entries, certain: query.certain, isActive: member.active };
    const utcOffset = entries && utcOffsetOn(db, entries.end, ids);

    const cells = days.map((day, index): TimesheetDay => {
      const expected = expectations[index] ?? NOTHING_EXPECTED;
      const all = sumOf(ids, (id) => tracked.seconds.get(id)?.get(day) ?? 0);
      const isOver = (): boolean => fetched.wasOver(day, utcOffset);
      const status = statusOf(
        { day, tracked: fetched.has(day, member.id) ? all : undefined, expected, isAhead: day > query.today, isOver },
        tenure,
      );
      return {
        day,
        duration_seconds: selected.seconds.get(member.id)?.get(day) ?? 0,
        expected_seconds: expected.seconds,
        missing_seconds: status === 'missing' ? expected.seconds - all : 0,
        status,
        day_off: expected.dayOff,
      };
    });
    const unknown = cells.find(({ status }) => status === 'unknown');
    if (unknown) undecided++;
    if (unknown && (!entries || unknown.day < entries.start)) lacksFirst = true;
    const joined = ({ start, end }: Range): TimesheetDay =>
      joinDays(start, cells.slice(daysBetween(range.start, start), daysBetween(range.start, end) + 1));
    return { user: toUser(member), ...sumFigures(cells), days: unit === 'day' ? cells : buckets.map(joined) };
  }

  const rows = listed.map(rowOf).sort((a, b) => b.duration_seconds - a.duration_seconds);
  const columns = buckets.map(({ start }, at) => ({
    day: start,
    ...sumFigures(rows.flatMap((row) => row.days[at] ?? [])),
  }));
  const { page, ...paging } = pageOf(rows, ({ user }) => user.id, query);
  const totals = { ...sumFigures(rows), days: columns };
  return { timesheet: { people: page, totals, ...paging }, entries: selected.entries, undecided, lacksFirst };
}
