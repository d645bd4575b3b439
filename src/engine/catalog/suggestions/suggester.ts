import { LRUCache } from 'lru-cache';
import { FIRST_DAY } from '../../../connectors/toggl/whole-days.js';
import { addDays, laterOf, type Range } from '../../../core/days.js';
import type { Assignee, CandidateContext } from '../../../core/planning.js';
import { compareText } from '../../../core/text.js';
import { allCandidates, candidatesVersion } from '../../../store/candidates.js';
import type { Database } from '../../../store/database.js';
import { entitiesById, type EntityRow } from '../../../store/entities.js';
import { linkedTime, type Linked } from './linked-time.js';
import { createRanker, type Ranker } from './rank.js';
import type { Unlinked } from './untouched.js';
import { indexWork, type IndexedWork, type StoredWork, type Work } from './work.js';

/** Suggestions learn from the time that was linked in this many days before those asked about. */
const LOOK_BACK_DAYS = 56;

export const withLookBack = ({ start, end }: Range): Range => ({
  start: laterOf(addDays(start, -LOOK_BACK_DAYS), FIRST_DAY),
  end,
});

/** What suggestions may rest on. */
export interface Grounds {
  range: Range;
  /** Set for a caller who may see these people's time only. */
  userIds: number[] | undefined;
  /** False to suggest only work that has time. Unless titles are matched, the candidates are not kept up to date. */
  usesCandidates: boolean;
}

export interface Suggester {
  /** Given the descriptions that wait to be linked, which this caller may see. */
  rankerFor: (unlinked: readonly Unlinked[]) => Ranker;
  /** All that it may suggest to this caller, on any day. */
  work(): Work[];
}

/** The entities with that time, and those above them. One that has no title goes by the latest label that named it. */
function workedOn(db: Database, time: readonly Linked[]): StoredWork[] {
  const labels = new Map<number, string>();
  for (const { entityId, label, isAssigned } of time)
    labels.set(entityId, isAssigned ? (labels.get(entityId) ?? '') : label);
  const rows = new Map<number, EntityRow>();
  for (let ids = [...labels.keys()]; ids.length > 0;) {
    const level = entitiesById(db, ids);
    for (const row of level) rows.set(row.id, row);
    ids = level.flatMap(({ parent_id: id }) => (id === null || rows.has(id) ? [] : id));
  }
  return Array.from(rows.values(), (row): StoredWork => {
    const parent = rows.get(row.parent_id ?? 0);
    return {
      key: row.key,
      title: [row.title, labels.get(row.id)].find(Boolean) ?? row.key,
      openedDay: null,
      closedDay: row.done_day,
      context: {
        parent: parent && { key: parent.key, title: parent.title },
        project: row.project ?? undefined,
        assignees: JSON.parse(row.assignees) as Assignee[],
      },
    };
  }).sort((a, b) => compareText(a.key, b.key));
}

interface Kept {
  candidates?: { version: number | undefined; index: IndexedWork };
  suggesters: LRUCache<string, Suggester>;
  revision?: string;
}

// Indexing thousands of titles takes far longer than ranking, and they change far less often than the entries do.
const kept = new WeakMap<Database, Kept>();

function indexCandidates(db: Database, own: Kept): IndexedWork {
  const version = candidatesVersion(db).get();
  if (!own.candidates || own.candidates.version !== version) {
    const stored = allCandidates(db).map(({ key, title, opened_day: openedDay, closed_day: closedDay, context }) => {
      return { key, title, openedDay, closedDay, context: JSON.parse(context) as CandidateContext };
    });
    own.candidates = { version, index: indexWork(stored) };
  }
  return own.candidates.index;
}

function build(db: Database, candidates: IndexedWork, grounds: Grounds): Suggester {
  const time = linkedTime(db, grounds.range, grounds.userIds);
  const tracked = workedOn(db, time);
  const others = indexWork(
    tracked.filter(({ key }) => !candidates.positions.has(key)),
    tracked,
  );
  const hidesPrivate = grounds.userIds !== undefined;
  const known = new Set(time.map(({ key }) => key));
  return {
    rankerFor: createRanker([candidates, others], time, hidesPrivate),
    work: () =>
      [...candidates.all, ...others.all].filter(({ key, isPrivate }) => !hidesPrivate || !isPrivate || known.has(key)),
  };
}

/** Nothing is linked by a suggestion. Call it inside a transaction. */
export function suggesterFor(db: Database, grounds: Grounds): Suggester {
  const own: Kept = kept.get(db) ?? { suggesters: new LRUCache({ max: 2 }) };
  kept.set(db, own);
  if (own.revision !== db.revision()) own.suggesters.clear();
  own.revision = db.revision();
  const key = JSON.stringify(grounds);
  const suggester =
    own.suggesters.get(key) ?? build(db, grounds.usesCandidates ? indexCandidates(db, own) : indexWork([]), grounds);
  own.suggesters.set(key, suggester);
  return suggester;
}
