import { isoSeconds, SECOND } from '../../../core/clock.js';
import { addDays, eachDay, type Day, type Range } from '../../../core/days.js';
import type { Entry, WholeDays } from '../../../core/entries.js';
import { AppError } from '../../../core/errors.js';
import { openScratch, type Database } from '../../../store/database.js';
import type { Source } from '../source.js';
import { coverageOf, defaultRangeOf, filterWarnings, lacksOf, rangeWarnings, type Lacks } from './coverage.js';
import { readCsv } from './csv.js';
import { parseDateFormat } from './dates.js';
import { createAuthors, findIdentities, type Authors, type Identities } from './identities.js';
import { listFiles, withFile, type OpenFile } from './open-file.js';
import { mergeTables, tagsOf } from './overlap.js';
import { noFindings, type Findings } from './problems.js';
import { createRecordStore } from './record-store.js';
import { createRowReader, type Row, type RowReader } from './rows.js';
import { createTables, type Tables } from './tables.js';
import { DAY_SECONDS } from './times.js';

/** Entries are made only when they are read, and this many at a time, to keep a large file's memory down. */
const BATCH_SIZE = 4000;
/** An entry's id is its day followed by its place in that day, which no two entries can share. */
const IDS_PER_DAY = 1e8;

const pad = (value: number): string => String(value).padStart(2, '0');
const MINUTES = Array.from({ length: 24 * 60 }, (_, minute) => `${pad(Math.floor(minute / 60))}:${pad(minute % 60)}:`);
const SECONDS = Array.from({ length: 60 }, (_, second) => pad(second));

export interface FileOptions {
  files: string[];
  dateFormat?: string | undefined;
}

async function readExport(file: OpenFile, db: Database, tables: Tables, warnings: string[]): Promise<void> {
  const before = tables.all.length;
  if (file.isZip) await (await import('./xlsx/workbook.js')).readWorkbook(file, db, tables, warnings);
  else await readCsv(file, tables, warnings);

  const own = tables.all.slice(before);
  if (own.every(({ startDates }) => startDates.size === 0)) {
    warnings.push(`${file.name} has a header but no entries. Check the range and the filters of the export.`);
  } else if (own.some(({ header }) => header.positions.description === undefined)) {
    warnings.push(`${file.name} has no Description column, so its entries cannot be linked to entities.`);
  }
}

function entriesOf(day: Day, rows: Row[], { personOf, projectOf, taskOf }: Identities): Entry[] {
  const [midnight, firstId] = [Date.parse(day) / SECOND, Number(day.replaceAll('-', '')) * IDS_PER_DAY];
  // Going through `Date` is slow enough to show in a large file, so only a stop on another day does.
  const localTime = (seconds: number): string =>
    seconds >= 0 && seconds < DAY_SECONDS
      ? `${day}T${MINUTES[Math.floor(seconds / 60)] ?? ''}${SECONDS[seconds % 60] ?? ''}`
      : isoSeconds((midnight + seconds) * SECOND).slice(0, -1);
  return rows.map((row, index) => {
    // 24:00:00 would otherwise be written as the next day.
    const start = Math.min(row.start?.seconds ?? 0, DAY_SECONDS - 1);
    return {
      id: firstId + index + 1,
      day,
      person: personOf(row),
      description: row.description ?? '',
      seconds: row.duration.seconds,
      start: localTime(start),
      stop: row.stop === undefined ? null : localTime(row.stop),
      startedAt: midnight + start,
      updatedAt: 0,
      billable: row.billable ?? false,
      amount: row.amount === 'unreadable' ? undefined : row.amount?.cents === 0 && !row.billable ? null : row.amount,
      project: projectOf(row),
      task: taskOf(row),
      tags: tagsOf(row.tags),
    };
  });
}

/** Goes through every row once, a day at a time, for what is wrong with any and what holds for all. */
function survey(
  readers: RowReader[],
  findings: Findings,
): { spans: Range[]; authors: Authors; lacks: Map<Day, Lacks> } {
  const [spans, authors, lacks] = [new Map<RowReader, Range>(), createAuthors(), new Map<Day, Lacks>()];
  for (const reader of readers) reader.rowsOn(undefined, findings);
  const days = new Set(readers.flatMap((reader) => [...reader.days].filter((day) => day !== undefined)));
  for (const day of [...days].sort()) {
    const tables = readers.map((reader) => {
      const rows = reader.rowsOn(day, findings);
      // A file does not record the range that was asked of Toggl, so it covers its first entry to its last.
      if (rows.length > 0) spans.set(reader, { start: spans.get(reader)?.start ?? day, end: day });
      return rows;
    });
    // One table has nothing to be merged with, and its order does not matter yet.
    const filled = tables.filter((rows) => rows.length > 0);
    const rows = filled.length > 1 ? mergeTables(filled, findings) : (filled[0] ?? []);
    authors.note(rows);
    lacks.set(day, lacksOf(rows));
  }
  return { spans: [...spans.values()], authors, lacks };
}

/** Reads Toggl's detailed exports in full, so that a file that cannot be trusted stops the start. */
export async function createFileSource(options: FileOptions): Promise<Source> {
  const db = openScratch();
  return sourceIn(db, options).catch((error: unknown) => {
    db.close();
    throw error;
  });
}

async function sourceIn(db: Database, { files, dateFormat }: FileOptions): Promise<Source> {
  const order = dateFormat === undefined ? undefined : parseDateFormat(dateFormat);
  const findings = noFindings();
  const tables = createTables(createRecordStore(db), findings);
  for (const path of await listFiles(files, findings.warnings))
    await withFile(path, (file) => readExport(file, db, tables, findings.warnings));

  const readers = tables.all.map((table) => createRowReader(table, order, findings.warnings));
  const { spans, authors, lacks } = survey(readers, findings);
  const problems = findings.problems.firstFew('cannot be read');
  if (problems.length > 0) throw new AppError('INVALID_PARAMS', problems.join('\n'));

  const coverage = coverageOf(spans);
  const identities = findIdentities(authors, findings.warnings);
  const members = identities.people.map((person) => ({ ...person, active: true, timeZone: null }));
  const warnings = [...new Set(findings.warnings), ...findings.doubts.firstFew('left out or in doubt')];

  function* read(range: Range): Generator<WholeDays> {
    let [start, entries]: [Day, Entry[]] = [range.start, []];
    for (const day of eachDay(range)) {
      const told = noFindings();
      const rows = mergeTables(
        readers.map((reader) => reader.rowsOn(day, told)),
        told,
      );
      entries = entries.concat(entriesOf(day, rows, identities));
      if (entries.length < BATCH_SIZE && day !== range.end) continue;
      yield { range: { start, end: day }, entries };
      [start, entries] = [addDays(day, 1), []];
    }
  }

  return {
    kind: 'file',
    id: 'file',
    directory: () =>
      Promise.resolve({ workspaceId: 0, ownerId: null, admin: true, timeZone: 'UTC', weekStart: 1, members }),
    read,
    close: () => db.close(),
    span: () => coverage?.whole,
    gaps: coverage?.gaps,
    defaultRange: coverage && defaultRangeOf(coverage.whole),
    warnings: (range) => [...warnings, ...(coverage ? rangeWarnings(coverage, range) : [])],
    filterWarnings: (range, filters) =>
      filterWarnings(
        eachDay(range).flatMap((day) => lacks.get(day) ?? []),
        filters,
      ),
  };
}
