import { deepStrictEqual } from 'node:assert';
import { parse, type CsvError } from 'csv-parse/sync';
import fc from 'fast-check';
import { test } from 'tap';
import { eachRecord } from '../../../../src/engine/sources/files/csv-records.js';

const trimmed = (records: string[][]) => records.map((record) => record.map((cell) => cell.trim()));

async function recordsOf(chunks: string[], separator = ',') {
  const records: string[][] = [];
  await eachRecord(chunks, separator, (record) => records.push(record));
  return trimmed(records);
}

test('any text, cut anywhere, gives the records or the error that csv-parse gives', async (t) => {
  const piece = fc.constantFrom('a', 'é', ' ', ',', ';', '|', '\t', '\n', '\n', '""', '"a,\n"', '"x""y"', '"');
  const chunks = fc.array(
    fc.array(piece, { maxLength: 6 }).map((some) => some.join('')),
    { maxLength: 4 },
  );
  const outcomes = new Set<string>();
  await fc.assert(
    fc.asyncProperty(chunks, fc.constantFrom(',', ';', '|', '\t'), async (given, delimiter) => {
      const options = { delimiter, record_delimiter: '\n', relax_column_count: true, trim: true };
      const [expected, found] = await Promise.all(
        [Promise.resolve().then(() => trimmed(parse(given.join(''), options))), recordsOf(given, delimiter)].map(
          (read) => read.catch((error: unknown) => (error as CsvError).code),
        ),
      );
      outcomes.add(typeof expected);
      deepStrictEqual(found, expected);
    }),
    { numRuns: 3000 },
  );
  t.same([...outcomes].sort(), ['object', 'string']);
});

test('no record is lost or repeated where a long file stops being regular', async (t) => {
  const lines = (from: number) =>
    Array.from({ length: 3000 }, (_, at) => `${from + at},"${'x'.repeat(100)}"\n`).join('');
  const chunks = [lines(0), '3000, "spaced"\n', ...[3001, 6001, 9001, 12_001, 15_001].map(lines)];
  const numbers = (await recordsOf(chunks)).map(([number]) => Number(number));
  t.ok(numbers.length === 18_001 && numbers.every((number, at) => number === at));
});
