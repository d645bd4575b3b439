import { sumOf } from '../../core/collections.js';
import { compareText } from '../../core/text.js';
import { secondsOf, sumMoney, totalsOf, type BilledEntry } from './billed.js';
import { FIELDS, toClosedEntry, type Change, type ClosedEntry, type Difference, type Field } from './shapes.js';

type Test = (before: BilledEntry, after: BilledEntry) => boolean;

const by =
  (read: (one: BilledEntry) => unknown): Test =>
  (before, after) =>
    read(before) === read(after);

const asSet = (values: readonly (string | number)[]): string => JSON.stringify([...new Set(values)].sort());

/** Whatever has an id is compared by that, so a rename is no change. Nor is another link, which leaves the entry as it was. */
const IS_SAME: Record<Field, Test> = {
  day: by(({ entry }) => entry.day),
  // The same moment is written differently once its author has another time zone.
  start: ({ entry: a }, { entry: b }) => a.start === b.start || Date.parse(a.start) === Date.parse(b.start),
  duration_seconds: by(secondsOf),
  user: by(({ entry }) => entry.user.id),
  description: by(({ entry }) => entry.description),
  billable: by(({ entry }) => entry.billable),
  toggl_project: by(({ ids }) => ids.project),
  toggl_task: by(({ ids }) => ids.task),
  tags: (before, after) =>
    before.ids.tags && after.ids.tags
      ? asSet(before.ids.tags) === asSet(after.ids.tags)
      : asSet(before.entry.tags) === asSet(after.entry.tags),
  amounts: by(({ amount }) => amount && `${amount.cents} ${amount.currency}`),
};

function inOrderOfTime(first: Change, second: Change): number {
  const [a, b] = [first, second].map(({ before, after }) => before ?? after) as [ClosedEntry, ClosedEntry];
  return compareText(a.day, b.day) || Date.parse(a.start) - Date.parse(b.start) || Number(a.id) - Number(b.id);
}

/** Without money, a change that is in money alone is not among the changes. */
export function differenceOf(recorded: BilledEntry[], current: BilledEntry[], withMoney: boolean): Difference {
  const compared = FIELDS.filter((field) => withMoney || field !== 'amounts');
  const byId = (entries: BilledEntry[]): Map<string, BilledEntry> => new Map(entries.map((one) => [one.entry.id, one]));
  const [then, now] = [byId(recorded), byId(current)];

  const changes = [...new Set([...then.keys(), ...now.keys()])].flatMap((id): Change | [] => {
    const [before, after] = [then.get(id), now.get(id)];
    const fields = before && after ? compared.filter((field) => !IS_SAME[field](before, after)) : [];
    if (before && after && fields.length === 0) return [];
    return {
      kind: !before ? 'added' : !after ? 'removed' : 'changed',
      id,
      fields,
      difference_seconds: (after ? secondsOf(after) : 0) - (before ? secondsOf(before) : 0),
      before: before ? toClosedEntry(before, withMoney) : null,
      after: after ? toClosedEntry(after, withMoney) : null,
    };
  });

  const signed = [
    ...current.flatMap(({ amount }) => amount ?? []),
    ...recorded.flatMap(({ amount }) => (amount ? { ...amount, cents: -amount.cents } : [])),
  ];
  return {
    current_totals: totalsOf(current, withMoney),
    difference_seconds: sumOf(current, secondsOf) - sumOf(recorded, secondsOf),
    ...(withMoney && { difference_amounts: sumMoney(signed) }),
    changes: changes.sort(inOrderOfTime),
  };
}
