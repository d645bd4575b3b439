import { pipeline } from 'node:stream/promises';
import { Parser } from 'csv-parse';

const MAX_ROW_LENGTH = 1_000_000;

type Take = (record: string[]) => void;

/** Takes the records that a text begins with, as long as they are whole and follow RFC 4180, and gives what is left. */
function takeRegular(text: string, cell: RegExp, take: Take): string {
  let [start, record] = [0, [] as string[]];
  cell.lastIndex = 0;
  for (let at = 0; cell.test(text); at = cell.lastIndex) {
    const end = cell.lastIndex - 1;
    record.push(text[at] === '"' ? text.slice(at + 1, end - 1).replaceAll('""', '"') : text.slice(at, end));
    if (text[end] !== '\n') continue;
    take(record);
    [start, record] = [end + 1, []];
  }
  return text.slice(start);
}

/**
 * Nearly every file is regular throughout, and splitting that is several times as quick as csv-parse. This gives the text
 * from the first record that is not, such as one with a space before a quote, or with no end.
 */
function* irregularRest(chunks: Iterable<string>, separator: string, take: Take): Generator<string> {
  const cell = new RegExp(`(?:"[^"]*(?:""[^"]*)*"|[^"\n${separator}]*)[\n${separator}]`, 'y');
  let rest = '';
  for (const chunk of chunks) {
    if (rest.length > MAX_ROW_LENGTH) yield chunk;
    else if ((rest = takeRegular(rest + chunk, cell, take)).length > MAX_ROW_LENGTH) yield rest;
  }
  if (rest.length <= MAX_ROW_LENGTH) yield rest;
}

/**
 * Every line of the text ends in `\n`. A cell may have spaces round it, and may be a slice of a long text, so copy any that
 * is to be kept. Rejects with csv-parse's error, once the records before the fault have been taken.
 */
export async function eachRecord(chunks: Iterable<string>, separator: string, take: Take): Promise<void> {
  const parser = new Parser({
    delimiter: separator,
    record_delimiter: '\n',
    relax_column_count: true,
    trim: true,
    max_record_size: MAX_ROW_LENGTH,
  });
  // The stream drops the records that it holds at a fault, and `on_record` costs a third more time.
  const push = parser.push.bind(parser);
  parser.push = (record: string[] | null): boolean => {
    if (record === null) return push(null);
    take(record);
    return true;
  };
  await pipeline(irregularRest(chunks, separator, take), parser.resume());
}
