import { AppError } from '../../../core/errors.js';
import { compareText, oneLine, plural, truncate } from '../../../core/text.js';

const MAX_NAMED = 10;

export const HOW_TO_EXPORT = 'In Toggl Track, open Reports, choose Detailed, and export it as CSV or Excel.';

/** A cell as a message shows it. */
export function quoted(value: string): string {
  return `"${oneLine(truncate(value, 60))}"`;
}

export function refusal(file: string, problem: string): AppError {
  return new AppError('INVALID_PARAMS', `${file} ${problem}`);
}

export function atLine(file: string, line: number, message: string): string {
  return `${file}, line ${line}: ${message}`;
}

export function refusalAt(file: string, line: number, problem: string): AppError {
  return new AppError('INVALID_PARAMS', atLine(file, line, problem));
}

/** Why one row cannot be read, and how to mend it. It is returned and not thrown, so that all can be told at once. */
export class Unreadable {
  constructor(readonly problem: string) {}
}

/** Notes on single rows. There may be a million, so only the first few are kept, with a count of the rest. */
export interface RowNotes {
  add(file: string, line: number, message: string): void;
  /** `rest` says what is wrong with those that are only counted. */
  firstFew(rest: string): string[];
}

function rowNotes(): RowNotes {
  const kept: { file: string; line: number; message: string }[] = [];
  let count = 0;
  return {
    add(file, line, message) {
      count++;
      const before = kept.findIndex((note) => (compareText(file, note.file) || line - note.line) < 0);
      kept.splice(before < 0 ? kept.length : before, 0, { file, line, message });
      if (kept.length > MAX_NAMED) kept.pop();
    },
    firstFew: (rest) => [
      ...kept.map(({ file, line, message }) => atLine(file, line, message)),
      ...(count > kept.length ? [`And ${plural(count - kept.length, 'more row')} ${rest}.`] : []),
    ],
  };
}

/** What reading the files brings up. */
export interface Findings {
  /** Guesses and gaps that concern a whole file. */
  warnings: string[];
  /** Single rows that were left out or may be wrong. */
  doubts: RowNotes;
  /** Rows that cannot be read. Any of these stops the work. */
  problems: RowNotes;
}

export const noFindings = (): Findings => ({ warnings: [], doubts: rowNotes(), problems: rowNotes() });
