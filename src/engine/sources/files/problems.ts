import { AppError } from '../../../core/errors.js';
import { oneLine, plural, truncate } from '../../../core/text.js';

const MAX_NAMED = 10;

export const HOW_TO_EXPORT = 'In Toggl Track, open Reports, choose Detailed, and export it as CSV.';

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

/** The first few of many messages, and a count of the rest. */
export function firstFew(messages: readonly string[], rest: string): string[] {
  const more = messages.length - MAX_NAMED;
  return more > 0 ? [...messages.slice(0, MAX_NAMED), `And ${plural(more, 'more row')} ${rest}.`] : [...messages];
}

/** What reading the files brings up. */
export interface Findings {
  /** Guesses and gaps that concern a whole file. */
  warnings: string[];
  /** Single rows that were left out or may be wrong. */
  doubts: string[];
  /** Rows that cannot be read. Any of these stops the work. */
  problems: string[];
}
