import { readFileSync } from 'node:fs';
import { stringify } from 'csv-stringify/sync';
import { format } from 'date-fns';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { test } from 'tap';
import { sumOf } from '../../../../src/core/collections.js';
import { formatClock } from '../../../../src/core/durations.js';
import { AppError } from '../../../../src/core/errors.js';
import { tempFolder } from '../../../support/app.js';
import { fixture, readPaths, save } from './exports.js';

const SEED = 20261005;
const RUNS = 150;

const entry = fc.record({
  person: fc.constantFrom<string>('Ana', 'Zoë', 'Ben, Jr.'),
  description: fc.string({ unit: fc.constantFrom(...Array.from('ab é€#1[],;\t"\n-')), maxLength: 12 }),
  day: fc.integer({ min: 1, max: 60 }),
  second: fc.integer({ min: 0, max: 86_399 }),
  seconds: fc.oneof(fc.integer({ min: 0, max: 120 }), fc.integer({ min: 0, max: 200_000 })),
});
type Generated = typeof entry extends fc.Arbitrary<infer Value> ? Value : never;

const DURATIONS = {
  clock: formatClock,
  hours: (seconds: number) => (seconds / 3600).toFixed(2),
  comma: (seconds: number) => String(Number((seconds / 3600).toFixed(4))).replace('.', ','),
  days: (seconds: number) => (seconds / 86_400).toFixed(9),
  minutes: (seconds: number) => formatClock(seconds).slice(0, -3),
  seconds: String,
};

const spelling = fc.record({
  date: fc.constantFrom('yyyy-MM-dd', 'dd/MM/yyyy', 'M/d/yyyy', 'M/d/yy', 'dd.MM.yyyy', 'd-MMM-yy', 'MMMM d, yyyy'),
  time: fc.constantFrom('HH:mm:ss', 'h:mm:ss a'),
  duration: fc.constantFrom(...Object.values(DURATIONS)),
  delimiter: fc.constantFrom(',', ';', '\t'),
  lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
  encoding: fc.constantFrom('utf-8', 'utf-16le', 'utf-16be', 'windows-1252'),
  addBOM: fc.boolean(),
  quoted: fc.boolean(),
  title: fc.constantFrom('', 'Detailed report\n\n'),
  names: fc.constantFrom(['User', 'End'], ['Member', 'Stop']),
  columns: fc.shuffledSubarray([0, 1, 2, 3, 4, 5, 6, 7], { minLength: 8 }),
});
type Spelling = typeof spelling extends fc.Arbitrary<infer Value> ? Value : never;

function dayOf({ day }: Generated, later = 0) {
  return new Date(2026, 8, day + later, 12);
}

function write(entries: Generated[], { names: [user, end], ...how }: Spelling) {
  const time = (second: number) => format(new Date(2026, 0, 15, 0, 0, second % 86_400), how.time);
  const rowOf = (item: Generated) => {
    const stop = item.second + item.seconds;
    const [from, to] = [0, Math.floor(stop / 86_400)].map((later) => format(dayOf(item, later), how.date));
    const email = `${item.person.charAt(0)}@example.com`;
    return [item.person, email, item.description, from, time(item.second), to, time(stop), how.duration(item.seconds)];
  };
  const header = [user, 'Email', 'Description', 'Start date', 'Start time', `${end} date`, `${end} time`, 'Duration'];
  const rows = [header, ...entries.map(rowOf)].map((row) => how.columns.map((at) => row[at]));
  const text = how.title + stringify(rows, { delimiter: how.delimiter, quoted: how.quoted });
  return iconv.encode(text.replaceAll('\n', how.lineEnd), how.encoding, { addBOM: how.addBOM });
}

// Two entries of a real length, on days that show the order of a date, as nearly any real export has.
const ANCHORS = [14, 15].map((day) => ({ person: 'Ana', description: 'Café', day, second: 1, seconds: 5400 }));
const entries = fc.array(entry, { maxLength: 12 }).map((list) => [...list, ...ANCHORS]);

test('an export in any spelling gives the generated seconds on the generated days', async (t) => {
  const folder = tempFolder(t);
  const property = fc.asyncProperty(entries, spelling, async (list, how) => {
    const result = await readPaths(save(folder, [write(list, how)]));
    const expected = list.map((item) => `${format(dayOf(item), 'yyyy-MM-dd')} ${item.seconds}`);
    return String(result.entries.map(({ day, seconds }) => `${day} ${seconds}`).sort()) === String(expected.sort());
  });
  await t.resolves(fc.assert(property, { seed: SEED, numRuns: RUNS }));
});

test('overlapping files give the entries and ids of the whole, whatever their spelling and order', async (t) => {
  const folder = tempFolder(t);
  const property = fc.asyncProperty(entries, spelling, spelling, fc.nat(12), async (list, one, other, cut) => {
    const whole = await readPaths(save(folder, [write(list, one)]));
    const parts = [write(list.toReversed(), other), write(list.slice(Math.min(cut, list.length - 2)), one)];
    const merged = await readPaths(save(folder, cut % 2 ? parts : parts.toReversed()));
    return JSON.stringify(merged.entries) === JSON.stringify(whole.entries);
  });
  await t.resolves(fc.assert(property, { seed: SEED, numRuns: RUNS }));
});

test('a damaged export is read or refused, and never crashes', async (t) => {
  const folder = tempFolder(t);
  const bytes = fc.oneof(
    fc.uint8Array({ maxLength: 6 }),
    fc
      .string({ unit: fc.constantFrom(...Array.from('0199:-./,;"\n e')), maxLength: 8 })
      .map((text) => Buffer.from(text)),
  );
  const edits = fc.array(fc.tuple(fc.nat(600), fc.nat(10), bytes), { minLength: 1, maxLength: 4 });
  const outcomes = { read: 0, refused: 0 };
  const property = fc.asyncProperty(fc.constantFrom('classic.csv', 'new.csv'), edits, async (name, changes) => {
    const damaged = changes.reduce(
      (file, [at, length, insert]) => Buffer.concat([file.subarray(0, at), insert, file.subarray(at + length)]),
      readFileSync(fixture(name)),
    );
    try {
      const { seconds } = await readPaths(save(folder, [damaged]));
      outcomes.read++;
      return seconds.every((value) => value >= 0) && Number.isSafeInteger(sumOf(seconds, Number));
    } catch (error) {
      if (!(error instanceof AppError)) throw error;
      outcomes.refused++;
      return error.message.includes('a.csv');
    }
  });
  await t.resolves(fc.assert(property, { seed: SEED, numRuns: RUNS * 3 }));
  t.ok(outcomes.read > 0 && outcomes.refused > 0);
});
