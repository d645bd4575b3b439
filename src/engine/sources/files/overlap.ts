import { groupBy } from '../../../core/collections.js';
import { formatClock } from '../../../core/durations.js';
import { compareText, foldText } from '../../../core/text.js';
import { combineAmounts } from './amounts.js';
import { type Findings } from './problems.js';
import type { Row } from './rows.js';
import type { Measure } from './times.js';

// Exports have no ids, so rows are compared by what both files say. Within one table every row is an entry of its own.

type Test = (a: Row, b: Row) => boolean;

const TEXTS = ['email', 'name', 'description', 'project', 'task', 'client', 'tags'] as const;

export function tagsOf(cell = ''): string[] {
  return cell === ''
    ? []
    : cell
        .split(/,\s/)
        .map((tag) => tag.trim())
        .filter(Boolean);
}

/** An order that depends on nothing but what the rows say. */
function compareRows(a: Row, b: Row): number {
  let order = (a.start?.seconds ?? -1) - (b.start?.seconds ?? -1) || a.duration.seconds - b.duration.seconds;
  if (order !== 0) return order;
  for (const field of TEXTS) order ||= compareText(a[field] ?? '', b[field] ?? '');
  return order || (a.stop ?? -1) - (b.stop ?? -1) || Number(a.billable ?? -1) - Number(b.billable ?? -1);
}

const agree = (a: string | undefined, b: string | undefined, fold = foldText): boolean =>
  a === undefined || b === undefined || a === b || fold(a) === fold(b);

const near = (a: Measure | undefined, b: Measure | undefined): boolean =>
  !a || !b || Math.abs(a.seconds - b.seconds) <= Math.max(a.slack, b.slack);

const samePerson: Test = (a, b) => (a.email && b.email ? agree(a.email, b.email) : agree(a.name, b.name));
const sameStart: Test = (a, b) => near(a.start, b.start) && samePerson(a, b);
const isTimed: Test = (a, b) => a.start !== undefined && b.start !== undefined;
const sameWork: Test = (a, b) => sameStart(a, b) && near(a.duration, b.duration) && agree(a.description, b.description);
const sameLabels: Test = (a, b) =>
  agree(a.project, b.project) &&
  agree(a.task, b.task) &&
  agree(a.client, b.client) &&
  agree(a.tags, b.tags, (cell) => tagsOf(foldText(cell)).sort().join()) &&
  (a.billable ?? b.billable) === (b.billable ?? a.billable);

const finer = <T extends Measure | undefined>(a: T, b: T): T => (!a || (b && b.slack < a.slack) ? b : a);

/** Each file may have columns that the other lacks. */
function combine(kept: Row, other: Row): void {
  for (const field of TEXTS) kept[field] ??= other[field];
  if (finer(kept.start, other.start) !== kept.start) [kept.start, kept.stop] = [other.start, other.stop];
  kept.stop ??= other.stop;
  kept.duration = finer(kept.duration, other.duration);
  kept.billable ??= other.billable;
  kept.amount = combineAmounts(kept.amount, other.amount);
}

/** Adds one table's rows of one day to those kept from other tables. */
function addRows(kept: Row[], rows: Row[], { doubts, problems }: Findings): Row[] {
  const allTimed = [kept, rows].every((list) => list.every(({ start }) => start));
  const minuteOf = ({ start }: Row): number => (allTimed && start ? Math.floor(start.seconds / 60) : 0);
  const unpaired = groupBy(kept, minuteOf);
  let left = rows;

  function pair(test: Test, act: (twin: Row, row: Row, place: string) => void): void {
    left = left.filter((row) => {
      // A time without seconds may have been rounded into the next minute.
      for (const shift of [0, -1, 1]) {
        const candidates = unpaired.get(minuteOf(row) + shift) ?? [];
        const at = candidates.findIndex((twin) => test(twin, row));
        const [twin] = at < 0 ? [] : candidates.splice(at, 1);
        if (!twin) continue;
        act(twin, row, `${twin.file}, line ${twin.line}`);
        return false;
      }
      return true;
    });
  }

  const added: Row[] = [];
  pair((a, b) => sameWork(a, b) && sameLabels(a, b), combine);
  pair(
    (a, b) => isTimed(a, b) && sameWork(a, b),
    (twin, row, place) => {
      const difference = 'but for its project, client, tags or Billable';
      doubts.add(row.file, row.line, `this is the entry in ${place}, ${difference}. It counts once, as there.`);
      combine(twin, row);
    },
  );
  pair(
    (a, b) => isTimed(a, b) && sameStart(a, b) && agree(a.description, b.description) && agree(a.project, b.project),
    (twin, row, place) => {
      const [here, there] = [formatClock(row.duration.seconds), formatClock(twin.duration.seconds)];
      const fix = 'It was edited or rounded between the exports. Delete one of the rows, or export the range again.';
      problems.add(row.file, row.line, `this entry lasts ${here}, but ${there} in ${place}. ${fix}`);
    },
  );
  pair(
    (a, b) => isTimed(a, b) && sameStart(a, b),
    (_twin, row, place) => {
      const fix = 'Both count. If it is one entry that was edited between the exports, delete the older row.';
      doubts.add(row.file, row.line, `the same person starts another entry at this time in ${place}. ${fix}`);
      added.push(row);
    },
  );
  return [...kept, ...left, ...added];
}

/** One day's entries, each once however many tables hold it, in an order that their rows' order cannot change. */
export function mergeTables(tables: Row[][], findings: Findings): Row[] {
  return tables
    .map((rows) => rows.sort(compareRows))
    .reduce((kept, rows) => (kept.length > 0 ? addRows(kept, rows, findings).sort(compareRows) : rows), []);
}
