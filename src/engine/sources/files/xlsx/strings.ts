import { LRUCache } from 'lru-cache';
import type { Database } from '../../../../store/database.js';
import { cleanText } from '../tables.js';
import type { Archive, XmlHandlers } from './archive.js';

const BATCH_CHARACTERS = 200_000;
const MAX_CELL_LENGTH = 32_767;

/** Gathers the text of a cell or a shared string, which may come in runs of different styles. */
export function textReader(): Required<Omit<XmlHandlers, 'isDone'>> & { take(): string } {
  let [text, isInText, isPhonetic] = ['', false, false];
  return {
    open(name) {
      // Japanese text carries its reading along.
      if (name === 'rPh') isPhonetic = true;
      isInText = !isPhonetic && (name === 't' || name === 'v');
    },
    text(more) {
      if (isInText && text.length < 2 * MAX_CELL_LENGTH) text += more;
    },
    close(name) {
      isInText = false;
      if (name === 'rPh') isPhonetic = false;
    },
    take() {
      // XML cannot hold control characters, so they are written as `_x000D_`.
      const plain = text.replace(/_x([\dA-F]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
      text = '';
      return cleanText(plain.replace(/\r\n?/g, '\n'));
    },
  };
}

/** Cells refer to their text by its place in one list, which can be as large as the sheet and so goes to disk. */
export async function readSharedStrings(
  archive: Archive,
  part: string,
  db: Database,
): Promise<(index: number) => string | undefined> {
  db.run('DROP TABLE IF EXISTS strings');
  db.run('CREATE TABLE strings (id INTEGER PRIMARY KEY, text TEXT NOT NULL)');
  let [count, size, batch] = [0, 0, [] as string[]];
  function flush(): void {
    db.run('INSERT INTO strings SELECT ? + key, value FROM json_each(?)', count, JSON.stringify(batch));
    [count, size, batch] = [count + batch.length, 0, []];
  }

  const reader = textReader();
  await archive.parse(part, {
    ...reader,
    close(name) {
      reader.close(name);
      if (name !== 'si') return;
      const text = reader.take();
      batch.push(text);
      if ((size += text.length + 1) > BATCH_CHARACTERS) flush();
    },
  });
  flush();

  const recent = new LRUCache<number, string>({ maxSize: 4_000_000, sizeCalculation: (text) => text.length + 50 });
  return (index) => {
    const known = recent.get(index);
    if (known !== undefined) return known;
    const [text] = db.column<string>('SELECT text FROM strings WHERE id = ?', index);
    recent.set(index, text);
    return text;
  };
}
