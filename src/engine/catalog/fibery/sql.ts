import type { FiberyDatabase } from '../../../connectors/fibery/schema.js';
import type { Candidate, CandidateContext } from '../../../core/planning.js';
import type { CandidateRow } from '../../../store/candidates.js';
import type { Database } from '../../../store/database.js';
import { identityOf } from '../../../store/entities.js';

/** The candidates last read from one Fibery database. */
export function storedFiberyCandidates(db: Database, database: string, type: string): Candidate[] {
  return db
    .all<CandidateRow>(
      "SELECT * FROM candidates WHERE system = 'fibery' AND database = ? AND type = ? ORDER BY key",
      database,
      type,
    )
    .map((row) => ({
      entity: identityOf(row),
      title: row.title,
      openedDay: row.opened_day,
      closedDay: row.closed_day,
      context: JSON.parse(row.context) as CandidateContext,
    }));
}

export interface SeenName {
  uuid: string;
  name: string;
  seenAt: number;
  notYetAt: number;
  since: number;
  until: number | null;
}

/** A workspace is known by its databases, since its address and its tokens can change. */
function workspaceOf(db: Database, databases: readonly FiberyDatabase[]): number | undefined {
  return db.column<number>(
    `SELECT workspace FROM fibery_database_names WHERE uuid IN (SELECT value FROM json_each(?))
     GROUP BY workspace ORDER BY count(DISTINCT uuid) DESC, workspace LIMIT 1`,
    JSON.stringify(databases.map(({ id }) => id)),
  )[0];
}

/** Of the workspace that has these databases, oldest first. The migration explains the fields. */
export function seenNames(db: Database, databases: readonly FiberyDatabase[]): SeenName[] {
  return db.all(
    `SELECT uuid, name, seen_at AS seenAt, not_yet_at AS notYetAt, since, until FROM fibery_database_names WHERE workspace = ?
     ORDER BY since, name, uuid`,
    workspaceOf(db, databases) ?? null,
  );
}

export function namesVersion(db: Database): number {
  return db.column<number | null>('SELECT max(coalesce(until, since)) FROM fibery_database_names')[0] ?? 0;
}

/** Whether any name has come or gone. Call it in a transaction. */
export function rememberNames(
  db: Database,
  databases: readonly FiberyDatabase[],
  { now, lastReadAt }: { now: number; lastReadAt: number },
): boolean {
  const version = namesVersion(db) + 1;
  const workspace = workspaceOf(db, databases) ?? version;
  const names = new Map(databases.flatMap(({ id, name }) => (id ? [[id, name] as const] : [])));
  for (const { uuid, name, since, until } of seenNames(db, databases)) {
    if (until !== null) continue;
    if (names.get(uuid) === name) names.delete(uuid);
    else db.run('UPDATE fibery_database_names SET until = ? WHERE uuid = ? AND since = ?', version, uuid, since);
  }
  for (const [uuid, name] of names) {
    db.run(
      'INSERT INTO fibery_database_names (uuid, name, seen_at, not_yet_at, since, workspace) VALUES (?, ?, ?, ?, ?, ?)',
      ...[uuid, name, now, lastReadAt, version, workspace],
    );
  }
  return namesVersion(db) === version;
}
