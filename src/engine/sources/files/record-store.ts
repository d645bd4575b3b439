import type { Database } from '../../../store/database.js';

/** How much text waits in memory before it is written. */
const BUFFER_CHARACTERS = 200_000;

type NumberedRecord = [line: number, record: string[]];

/** The files' records, kept on disk and found by their table and start date. */
export interface RecordStore {
  add(table: number, date: string, ...record: NumberedRecord): void;
  /** In the order in which they were added. */
  find(table: number, date: string): NumberedRecord[];
}

export function createRecordStore(db: Database): RecordStore {
  // A row here holds many records, since the cost of a row is far above that of its text.
  db.run('CREATE TABLE records (source TEXT NOT NULL, json TEXT NOT NULL)');
  db.run('CREATE INDEX records_by_source ON records (source)');
  const waiting = new Map<string, NumberedRecord[]>();
  let size = 0;

  function flush(): void {
    db.write(() => {
      for (const [source, records] of waiting)
        db.run('INSERT INTO records VALUES (?, ?)', source, JSON.stringify(records));
    });
    waiting.clear();
    size = 0;
  }

  return {
    add(table, date, line, record) {
      const source = `${table} ${date}`;
      const records = waiting.get(source);
      if (records) records.push([line, record]);
      else waiting.set(source, [[line, record]]);
      for (const cell of record) size += cell.length + 1;
      if (size > BUFFER_CHARACTERS) flush();
    },
    find(table, date) {
      if (waiting.size > 0) flush();
      const parts = db.column<string>('SELECT json FROM records WHERE source = ? ORDER BY rowid', `${table} ${date}`);
      return ([] as NumberedRecord[]).concat(...parts.map((json) => JSON.parse(json) as NumberedRecord[]));
    },
  };
}
