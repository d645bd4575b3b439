import { LRUCache } from 'lru-cache';
import { eachDay, type Day, type Range } from '../../../core/days.js';
import { dayVersions } from '../../../store/changes.js';
import type { Database } from '../../../store/database.js';
import type { Worked } from './signals.js';
import { dayNumber } from './work.js';

const KEPT_DAYS = 200;

export type Linked = Worked & { entityId: number; isAssigned: boolean };

type Row = [
  entityId: number,
  descriptionId: number,
  userId: number,
  projectId: number | null,
  seconds: number,
  isAssigned: number,
];

/** The texts that `sql` gives for some ids, each with its place in their order. */
function textsOf(db: Database, sql: string, ids: Set<number>): Map<number, { text: string; place: number }> {
  const rows = db.all<{ id: number; text: string }>(sql, JSON.stringify([...ids]));
  return new Map(rows.map(({ id, text }, place) => [id, { text, place }]));
}

/** Each day's is in order of key and label, so that a tie does not depend on what was stored first. */
function readDays(db: Database, wanted: readonly Day[]): Map<Day, Linked[]> {
  // A large team has tens of thousands of these. As JSON numbers they cross from SQLite several times faster than as rows.
  const days = wanted.map((day) => {
    const { rows } = db.one<{ rows: string }>(
      `SELECT json_group_array(json_array(entity_id, description_id, user_id, toggl_project_id, seconds, is_assigned)) AS rows
       FROM (SELECT entity_id, description_id, user_id, toggl_project_id, sum(seconds) AS seconds, min(matched_by = 'hand') AS is_assigned
             FROM entries WHERE day = ? AND +entity_id IS NOT NULL
             GROUP BY user_id, entity_id, description_id, toggl_project_id)`,
      day,
    );
    return { day, rows: JSON.parse(rows) as Row[] };
  });
  const [entityIds, descriptionIds] = [new Set<number>(), new Set<number>()];
  for (const { rows } of days) {
    for (const row of rows) {
      entityIds.add(row[0]);
      descriptionIds.add(row[1]);
    }
  }
  const WANTED = 'id IN (SELECT value FROM json_each(?))';
  const keys = textsOf(
    db,
    `SELECT id, key AS text FROM entities WHERE ${WANTED} AND found IS NOT 0 ORDER BY key`,
    entityIds,
  );
  const labels = textsOf(
    db,
    `SELECT id, label AS text FROM descriptions WHERE ${WANTED} ORDER BY label`,
    descriptionIds,
  );

  return new Map(
    days.map(({ day, rows }) => {
      const own: (Linked & { place: number })[] = [];
      const number = dayNumber(day);
      for (const [entityId, descriptionId, userId, projectId, seconds, isAssigned] of rows) {
        const [key, label] = [keys.get(entityId), labels.get(descriptionId)];
        if (!key || !label) continue;
        const place = key.place * labels.size + label.place;
        own.push({
          entityId,
          key: key.text,
          label: label.text,
          userId,
          day: number,
          projectId,
          seconds,
          isAssigned: isAssigned === 1,
          place,
        });
      }
      return [day, own.sort((a, b) => a.place - b.place)];
    }),
  );
}

type KeptDays = LRUCache<Day, { version: number | undefined; linked: Linked[] }>;

// A review asks again after each assignment, which changes a day or two of the nine weeks.
const kept = new WeakMap<Database, KeptDays>();

/** In order of day. Call it inside a transaction. */
export function linkedTime(db: Database, range: Range, userIds: number[] | undefined): Linked[] {
  const days: KeptDays = kept.get(db) ?? new LRUCache({ max: KEPT_DAYS });
  kept.set(db, days);
  const versions = dayVersions(db, range);
  const known = eachDay(range).map((day) => {
    const last = days.get(day);
    return { day, linked: last?.version === versions.get(day) ? last?.linked : undefined };
  });
  const read = readDays(
    db,
    known.flatMap(({ day, linked }) => (linked ? [] : day)),
  );
  for (const [day, linked] of read) days.set(day, { version: versions.get(day), linked });
  const all = ([] as Linked[]).concat(...known.map(({ day, linked }) => linked ?? read.get(day) ?? []));
  return userIds ? all.filter(({ userId }) => userIds.includes(userId)) : all;
}
