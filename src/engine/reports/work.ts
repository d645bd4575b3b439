import { AppError } from '../../core/errors.js';
import { fitting, listed, nearest, quoted } from '../../core/names.js';
import { compareText, foldTitle } from '../../core/text.js';
import type { Database } from '../../store/database.js';
import { entitiesById, type EntityRow } from '../../store/entities.js';
import { noTotal, sumTotals, type Total } from './measures.js';
import type { Selection } from './sql/selection.js';
import { totalsBy } from './sql/totals.js';
import { latestDescriptions, wordingsOf } from './sql/wordings.js';

// "Work" is every entity that has time, with those above it. No question can add to that, as one can to the store.

export interface RolledUp {
  own: Total;
  withDescendants: Total;
}

/** The time on each entity of a selection, and on each above those, with the entities' rows. */
export function workIn(db: Database, selection: Selection): Map<number, RolledUp & { row: EntityRow }> {
  const nothing = noTotal(selection);
  const groups = totalsBy(db, selection, 'entity').filter(({ entity }) => entity !== null);
  const work = new Map<number, RolledUp & { row: EntityRow }>();
  for (let ids = groups.map(({ entity }) => Number(entity)); ids.length > 0;) {
    const rows = entitiesById(db, ids);
    for (const row of rows) work.set(row.id, { row, own: nothing, withDescendants: nothing });
    ids = [...new Set(rows.flatMap(({ parent_id: id }) => (id === null || work.has(id) ? [] : id)))];
  }
  for (const group of groups) {
    const first = work.get(Number(group.entity));
    if (first) first.own = sumTotals([group]);
    const path = new Set<unknown>();
    for (let item = first; item && !path.has(item); item = work.get(item.row.parent_id ?? 0)) {
      path.add(item);
      item.withDescendants = sumTotals([item.withDescendants, group]);
    }
  }
  return work;
}

/** Each row's title, or else what its latest entry in the selection calls it. */
export function titlesOf(db: Database, selection: Selection, rows: readonly EntityRow[]): (row: EntityRow) => string {
  const untitled = rows.flatMap(({ id, title }) => (title ? [] : id));
  const wordings = wordingsOf(db, latestDescriptions(db, selection, untitled), untitled);
  return ({ id, title }) => [title, wordings.get(id)?.label].find(Boolean) ?? '';
}

/** The one piece of work that a title, or a part of one, means. */
export function entityTitled(db: Database, { selection, title }: { selection: Selection; title: string }): EntityRow {
  const rows = Array.from(workIn(db, selection).values(), ({ row }) => row).sort((a, b) => compareText(a.key, b.key));
  const titleOf = titlesOf(db, selection, rows);
  const describe = (row: EntityRow): string =>
    `${row.key} (${[quoted(titleOf(row)), row.state && quoted(row.state)].filter(Boolean).join(', ')})`;
  const fits = fitting(title, rows, (row) => [titleOf(row), foldTitle(titleOf(row))]);
  // A mistyped id has the label of the work that was meant, and must not make its title ambiguous.
  const [only, ...others] = fits.some(({ found }) => found) ? fits.filter(({ found }) => found !== 0) : fits;
  if (only && others.length === 0) return only;
  if (only) {
    const options = listed([only, ...others].map(describe));
    throw new AppError('INVALID_PARAMS', `${quoted(title)} fits several entities. Give the key of one: ${options}.`);
  }
  const close = nearest(title, rows, titleOf).map(describe);
  throw new AppError(
    'INVALID_PARAMS',
    `No work with tracked time has the title ${quoted(title)}. ` +
      (close.length > 0
        ? `Did you mean ${close.join(' or ')}?`
        : 'Give a key (fibery:scrum/task/456), a reference (#456 [Scrum] [Task]) or a Fibery or Todoist URL.'),
  );
}
