import { chunk } from '../../../core/collections.js';
import type { Database } from '../../../store/database.js';

/** How much text waits in memory before it is written. */
const BUFFER_CHARACTERS = 200_000;

/** V8 takes much longer to allocate a text of over 128 kB. */
const RECORDS_AT_ONCE = 200;

/** The files' records, kept on disk and found by their table and start date. */
export interface RecordStore {
  add(table: number, date: string, line: number, record: string[]): void;
  /** In the order in which they were added. */
  find<Row>(table: number, date: string, read: (record: string[], line: number) => Row): Row[];
}

/** No cell holds this character. Splitting at it is several times as quick as parsing JSON. */
const SEPARATOR = '\0';

/** The cells that it gives are slices of one long text. Copy any that is to be kept. */
export function createRecordStore(db: Database): RecordStore {
  // A row here holds many records, since the cost of a row is far above that of its text.
  db.run('CREATE TABLE records (source TEXT NOT NULL, text TEXT NOT NULL)');
  db.run('CREATE INDEX records_by_source ON records (source)');
  const waiting = new Map<string, string[]>();
  let size = 0;

  function flush(): void {
    db.write(() => {
      for (const [source, texts] of waiting) {
        for (const some of chunk(texts, RECORDS_AT_ONCE))
          db.run('INSERT INTO records VALUES (?, ?)', source, some.join(SEPARATOR));
      }
    });
    waiting.clear();
    size = 0;
  }

  return {
    add(table, date, line, record) {
      const source = `${table} ${date}`;
      const text = `${line}${SEPARATOR}${record.length}${SEPARATOR}${record.join(SEPARATOR)}`;
      const texts = waiting.get(source);
      if (texts) texts.push(text);
      else waiting.set(source, [text]);
      if ((size += text.length) > BUFFER_CHARACTERS) flush();
    },
    find<Row>(table: number, date: string, read: (record: string[], line: number) => Row) {
      if (waiting.size > 0) flush();
      const rows: Row[] = [];
      const source = `${table} ${date}`;
      for (const text of db.column<string>('SELECT text FROM records WHERE source = ? ORDER BY rowid', source)) {
        const parts = text.split(SEPARATOR);
        for (let at = 0, end; at < parts.length; at = end) {
          end = at + 2 + Number(parts[at + 1]);
          rows.push(read(parts.slice(at + 2, end), Number(parts[at])));
        }
      }
      return rows;
    },
  };
}
