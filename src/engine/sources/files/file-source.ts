import { isoSeconds, SECOND } from '../../../core/clock.js';
import { addDays, eachDay, type Day, type Range } from '../../../core/days.js';
import { formatClock } from '../../../core/durations.js';
import type { Entry, WholeDays } from '../../../core/entries.js';
import { AppError } from '../../../core/errors.js';
import type { Source } from '../source.js';
import { coverageOf, defaultRangeOf, filterWarnings, rangeWarnings, spanOf } from './coverage.js';
import { parseDateFormat, type DateOrder } from './dates.js';
import { decodeFile } from './decode.js';
import { findIdentities, type Identities } from './identities.js';
import { openFile } from './open-file.js';
import { mergeTables, tagsOf } from './overlap.js';
import { firstFew, type Findings } from './problems.js';
import { readRows, type Row } from './rows.js';
import { readTables } from './tables.js';
import { DAY_SECONDS } from './times.js';

/** Entries are made only when they are read, and this many at a time, to keep a large file's memory down. */
const BATCH_SIZE = 20_000;
/** An entry's id is its day followed by its place in that day, which no two entries can share. */
const IDS_PER_DAY = 1e8;

export interface FileOptions {
  files: string[];
  dateFormat?: string | undefined;
}

async function readExport(file: string, order: DateOrder | undefined, findings: Findings): Promise<Row[][]> {
  const text = decodeFile(file, await openFile(file));
  const tables = await readTables(file, text, findings);
  findings.warnings.push(...text.warnings);
  if (tables.every(({ rows }) => rows.length === 0)) {
    findings.warnings.push(`${file} has a header but no entries. Check the range and the filters of the export.`);
  } else if (tables.some(({ header }) => header.positions.description === undefined)) {
    findings.warnings.push(`${file} has no Description column, so its entries cannot be linked to entities.`);
  }
  return tables.map((table) => readRows(table, order, findings));
}

function entriesOf(day: Day, rows: Row[], { personOf, projectOf, taskOf }: Identities): Entry[] {
  const [midnight, firstId] = [Date.parse(day) / SECOND, Number(day.replaceAll('-', '')) * IDS_PER_DAY];
  // Going through `Date` is slow enough to show in a large file, so only a stop on another day does.
  const localTime = (seconds: number): string =>
    seconds >= 0 && seconds < DAY_SECONDS
      ? `${day}T${formatClock(seconds).padStart(8, '0')}`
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

/** Reads Toggl's detailed CSV exports in full, so that a file that cannot be trusted stops the start. */
export async function createFileSource({ files, dateFormat }: FileOptions): Promise<Source> {
  const order = dateFormat === undefined ? undefined : parseDateFormat(dateFormat);
  const findings: Findings = { warnings: [], doubts: [], problems: [] };
  const tables: Row[][] = [];
  // Sorted, so that the order of the flags cannot decide which of two versions of an entry is kept.
  for (const file of new Set(files.toSorted())) tables.push(...(await readExport(file, order, findings)));

  const coverage = coverageOf(tables.flatMap((rows) => spanOf(rows) ?? []));
  const days = mergeTables(tables, findings);
  if (findings.problems.length > 0) {
    throw new AppError('INVALID_PARAMS', firstFew(findings.problems, 'cannot be read').join('\n'));
  }
  const identities = findIdentities([...days.values()], findings.warnings);
  const members = identities.people.map((person) => ({ ...person, active: true, timeZone: null }));
  const warnings = [...new Set(findings.warnings), ...firstFew(findings.doubts, 'left out or in doubt')];

  function* read(range: Range): Generator<WholeDays> {
    let [start, entries]: [Day, Entry[][]] = [range.start, []];
    let size = 0;
    for (const day of eachDay(range)) {
      const rows = days.get(day) ?? [];
      entries.push(entriesOf(day, rows, identities));
      size += rows.length;
      if (size < BATCH_SIZE && day !== range.end) continue;
      yield { range: { start, end: day }, entries: entries.flat() };
      [start, entries, size] = [addDays(day, 1), [], 0];
    }
  }

  return {
    kind: 'file',
    id: 'file',
    directory: () =>
      Promise.resolve({ workspaceId: 0, ownerId: null, admin: true, timeZone: 'UTC', weekStart: 1, members }),
    read,
    span: () => coverage?.whole,
    gaps: coverage?.gaps,
    defaultRange: coverage && defaultRangeOf(coverage.whole),
    warnings: (range) => [...warnings, ...(coverage ? rangeWarnings(coverage, range) : [])],
    filterWarnings: (range, filters) =>
      filterWarnings(
        eachDay(range).map((day) => days.get(day) ?? []),
        filters,
      ),
  };
}
