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

/** No cell holds this character. Splitting at it is several times as quick as parsing JSON. */
const SEPARATOR = '\0';

function unpack(text: string, records: NumberedRecord[]): void {
  const parts = text.split(SEPARATOR);
  for (let at = 0; at < parts.length;) {
    const end = at + 2 + Number(parts[at + 1]);
    records.push([Number(parts[at]), parts.slice(at + 2, end)]);
    at = end;
  }
}

/** The cells that it gives are slices of one long text. Copy any that is to be kept. */
export function createRecordStore(db: Database): RecordStore {
  // A row here holds many records, since the cost of a row is far above that of its text.
  db.run('CREATE TABLE records (source TEXT NOT NULL, text TEXT NOT NULL)');
  db.run('CREATE INDEX records_by_source ON records (source)');
  const waiting = new Map<string, string[]>();
  let size = 0;

  function flush(): void {
    db.write(() => {
      for (const [source, texts] of waiting) db.run('INSERT INTO records VALUES (?, ?)', source, texts.join(SEPARATOR));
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
    find(table, date) {
      if (waiting.size > 0) flush();
      const records: NumberedRecord[] = [];
      for (const text of db.column<string>(
        'SELECT text FROM records WHERE source = ? ORDER BY rowid',
        `${table} ${date}`,
      ))
        unpack(text, records);
      return records;
    },
  };
}
