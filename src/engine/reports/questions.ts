import { groupBy, sumOf } from '../../core/collections.js';
import { spanOfDays, type Range } from '../../core/days.js';
import type { Database } from '../../store/database.js';
import { listPeople } from '../../store/people.js';
import type { Ranker } from '../catalog/suggestions/rank.js';
import type { Question } from '../catalog/suggestions/signals.js';
import { suggesterFor, type Grounds } from '../catalog/suggestions/suggester.js';
import { unlinkedIn, type UnreviewedEntry } from './sql/unreviewed.js';

/** Gives the question that some entries of one person and description put to the ranking. */
export function questioner(
  db: Database,
): (userId: number, description: string, entries: UnreviewedEntry[]) => Question {
  const people = new Map(listPeople(db).map((person) => [person.id, person]));
  return (userId, description, entries) => {
    const [main] = Array.from(
      groupBy(entries, ([, , projectId]) => projectId),
      ([id, own]) => ({ id, seconds: sumOf(own, ([, , , seconds]) => seconds) }),
    ).sort((a, b) => b.seconds - a.seconds);
    return {
      description,
      person: people.get(userId) ?? { id: userId, email: null, name: null },
      days: spanOfDays(entries.map(([, day]) => day).sort()),
      project: db.get('SELECT id, name FROM toggl_projects WHERE id = ?', main?.id ?? null) ?? null,
    };
  };
}

/** The one ranking of a period's entries, for every surface. */
export function rankerOf(db: Database, grounds: Grounds, period: Range): Ranker {
  return suggesterFor(db, grounds).rankerFor(unlinkedIn(db, { range: period, userIds: grounds.userIds }));
}
