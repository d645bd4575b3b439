import type { Day } from '../core/days.js';
import type { Entry, Person, TogglProject, TogglTask } from '../core/entries.js';
import { applyAssignments } from './assignments.js';
import type { Database } from './database.js';
import { createEntryWriter, type Link } from './entry-writer.js';
import { saveAuthor } from './people.js';

/** Valid within one transaction only. */
export interface LinkFinder {
  linkOf(entry: Entry): Link;
  /** Stores a task's name, and links its entries anew if that has changed. */
  noteTask(task: TogglTask): void;
}

/** Where and in which version an entry is stored. */
export interface Placement {
  id: number;
  day: Day;
  updatedAt: number;
  seconds: number;
}

export function findPlacements(db: Database, ids: readonly number[]): Map<number, Placement> {
  // A first fetch asks for many that are all beyond what is stored.
  const lowest = ids.reduce((least, id) => Math.min(least, id), Infinity);
  if (ids.length > 100 && !db.get('SELECT 1 FROM entries WHERE id >= ? LIMIT 1', lowest)) return new Map();
  const rows = db.all<Placement>(
    'SELECT id, day, updated_at AS updatedAt, seconds FROM entries WHERE id IN (SELECT value FROM json_each(?))',
    JSON.stringify(ids),
  );
  return new Map(rows.map((row) => [row.id, row]));
}

/** Whether saving it would change nothing that a report counts by. */
export function isStoredAs(db: Database, entry: Entry): boolean {
  const { id, day, seconds, startedAt, description, person, billable, project, task, tags } = entry;
  return (
    db.get(
      `SELECT 1 FROM entries e JOIN descriptions d ON d.id = e.description_id
       WHERE (e.id, day, seconds, started_at, d.text, user_id, billable, toggl_project_id, toggl_task_id, json_array_length(tags))
         IS (?, ?, ?, ?, ?, ?, ?, ?, ?, ?) AND NOT EXISTS (SELECT value FROM json_each(tags) EXCEPT SELECT value FROM json_each(?))`,
      ...[id, day, seconds, startedAt, description, person.id, Number(billable), project?.id ?? null, task?.id ?? null],
      ...[new Set(tags).size, JSON.stringify(tags)],
    ) !== undefined
  );
}

export function entryIdsOn(db: Database, day: Day, userId?: number): number[] {
  return db.column<number>('SELECT id FROM entries WHERE day = ? AND user_id = coalesce(?, user_id)', day, userId);
}

export function saveTogglProject(db: Database, project: TogglProject): void {
  db.run(
    `INSERT OR IGNORE INTO former_clients SELECT id, client FROM toggl_projects
     WHERE id = @id AND @name IS NOT NULL AND client IS NOT @client
       AND fold(client) IN (SELECT fold(r.client) FROM rates r UNION SELECT fold(b.client) FROM budgets b)`,
    project,
  );
  db.run(
    `INSERT INTO toggl_projects (id, name, client) VALUES (@id, coalesce(@name, 'Project ' || CAST(@id AS INTEGER)), @client)
     ON CONFLICT DO UPDATE SET name = @name, client = @client WHERE @name IS NOT NULL`,
    project,
  );
}

function rollUp(db: Database, day: Day): void {
  db.run('DELETE FROM person_days WHERE day = ?', day);
  db.run(
    `INSERT INTO person_days (day, user_id, seconds, entries)
     SELECT day, user_id, sum(seconds), count(*) FROM entries WHERE day = ? GROUP BY user_id`,
    day,
  );
}

const lastOfEach = <Item extends { id: number }>(items: Iterable<Item>): Iterable<Item> =>
  new Map(Array.from(items, (item) => [item.id, item])).values();

/** The one way in which entries change, so that the roll-up cannot fall behind. Call it inside a transaction. */
export function changeEntries(
  db: Database,
  { save, remove }: { save: readonly Entry[]; remove: readonly number[] },
  finder: LinkFinder,
): void {
  const before = findPlacements(db, [...save.map(({ id }) => id), ...remove]);
  const touched = new Set(remove.flatMap((id) => before.get(id)?.day ?? []));
  const stored = new Set(before.keys());
  const [people, projects] = [new Set<Person>(), new Set<TogglProject>()];

  for (const id of remove) if (stored.delete(id)) db.run('DELETE FROM entries WHERE id = ?', id);
  // A task's new name relinks the stored entries, so it has to be known before any waits to be stored.
  for (const { task } of save) if (task) finder.noteTask(task);
  const writer = createEntryWriter(db);
  for (const entry of save) {
    const [link, known] = [finder.linkOf(entry), stored.size];
    if (stored.add(entry.id).size > known) {
      writer.insert(entry, link);
      touched.add(entry.day);
    } else if (writer.update(entry, link)) touched.add(entry.day).add(before.get(entry.id)?.day ?? entry.day);
    people.add(entry.person);
    if (entry.project) projects.add(entry.project);
  }
  writer.flush();

  applyAssignments(
    db,
    save.map(({ id }) => id),
  );
  for (const person of lastOfEach(people)) saveAuthor(db, person);
  for (const project of lastOfEach(projects)) saveTogglProject(db, project);
  for (const day of touched) rollUp(db, day);
}

export function firstDayWithEntries(db: Database): Day | undefined {
  return db.column<Day | null>('SELECT min(day) FROM person_days')[0] ?? undefined;
}

/** What else a description's link can depend on. */
export interface Occasion {
  day: Day;
  taskId: number | null;
}

export function occasionsOf(db: Database, descriptionId: number): Occasion[] {
  return db.all('SELECT DISTINCT day, toggl_task_id AS taskId FROM entries WHERE description_id = ?', descriptionId);
}

/** Links the entries of one description, on one occasion or on all, except those that were assigned by hand. */
export function setLink(db: Database, link: Link, occasion?: Occasion): void {
  db.run(
    `UPDATE entries SET entity_id = @entityId, overhead = @overhead, matched_by = @matchedBy
     WHERE description_id = @descriptionId AND (@day IS NULL OR (day = @day AND toggl_task_id IS @taskId))
       AND matched_by IS NOT 'hand' AND (entity_id, overhead, matched_by) IS NOT (@entityId, @overhead, @matchedBy)`,
    { ...link, day: null, taskId: null, ...occasion },
  );
}
