import { chunk } from '../core/collections.js';
import type { MatchedBy } from '../core/entities.js';
import type { Entry } from '../core/entries.js';
import type { Database } from './database.js';
import { tagNamesOf } from './tags.js';

export interface Link {
  descriptionId: number;
  entityId: number | null;
  overhead: string | null;
  matchedBy: MatchedBy | null;
}

const COLUMNS =
  `day user_id seconds start stop started_at updated_at billable toggl_project_id toggl_task_id tags tag_ids
  description_id entity_id overhead matched_by amount_cents currency is_priced`.split(/\s+/);
const [NAMES, GIVEN] = [COLUMNS.join(', '), COLUMNS.map((column) => `excluded.${column}`).join(', ')];
const ROW = `(?${', ?'.repeat(COLUMNS.length)})`;
const WIDTH = COLUMNS.length + 1;
/** Starting a statement costs about a third of what storing a row does. */
const ROWS_AT_ONCE = 50;

// With FAIL, SQLite need not copy the pages that each statement touches. The transaction is rolled back in any case.
const INSERT_ONE = `INSERT OR FAIL INTO entries (id, ${NAMES}) VALUES ${ROW}`;
const INSERT_MANY = INSERT_ONE + `, ${ROW}`.repeat(ROWS_AT_ONCE - 1);
const UPDATE = `INSERT INTO entries (id, ${NAMES}) VALUES ${ROW}
  ON CONFLICT DO UPDATE SET (${NAMES}) = (${GIVEN}) WHERE (${NAMES}) IS NOT (${GIVEN})`;

/** For `changeEntries`, within one transaction. */
export interface EntryWriter {
  /** The row may wait until `flush`. */
  insert(entry: Entry, link: Link): void;
  /** False if the entry was stored just so, which is no change. */
  update(entry: Entry, link: Link): boolean;
  flush(): void;
}

export function createEntryWriter(db: Database): EntryWriter {
  const tagNames = new Map<string, string>();
  function namesOf(tagIds: string): string {
    const names = tagNames.get(tagIds) ?? db.column<string>(`SELECT ${tagNamesOf('?')}`, tagIds).join();
    tagNames.set(tagIds, names);
    return names;
  }

  function addValues(values: unknown[], entry: Entry, link: Link): unknown[] {
    const tagIds = entry.tagIds ? JSON.stringify(entry.tagIds) : null;
    const tags = tagIds ? namesOf(tagIds) : entry.tags.length > 0 ? JSON.stringify([...new Set(entry.tags)]) : '[]';
    values.push(entry.id, entry.day, entry.person.id, entry.seconds, entry.start, entry.stop, entry.startedAt);
    values.push(
      entry.updatedAt,
      Number(entry.billable),
      entry.project?.id ?? null,
      entry.task?.id ?? null,
      tags,
      tagIds,
    );
    values.push(link.descriptionId, link.entityId, link.overhead, link.matchedBy);
    values.push(entry.amount?.cents ?? null, entry.amount?.currency ?? null, Number(entry.amount !== undefined));
    return values;
  }

  let waiting: unknown[] = [];
  function flush(): void {
    if (waiting.length === ROWS_AT_ONCE * WIDTH) db.run(INSERT_MANY, ...waiting);
    else for (const row of chunk(waiting, WIDTH)) db.run(INSERT_ONE, ...row);
    waiting = [];
  }

  return {
    flush,
    insert(entry, link) {
      if (addValues(waiting, entry, link).length === ROWS_AT_ONCE * WIDTH) flush();
    },
    update(entry, link) {
      if (waiting.length > 0) flush();
      return db.run(UPDATE, ...addValues([], entry, link)) > 0;
    },
  };
}
