import { AppError } from '../errors.js';
import { unicodeEncoding } from '../unicode.js';

const NOTHING = /^(?:$|[#;]|```)/;
const ASSIGNMENT = /^(?:export\s+|set\s+|\$env:)?([a-z_][\w.-]*)\s*=(.*)$/is;
/** Stricter than an assignment, so that the last line of a Base64 block is not taken for one. */
const NEXT_SETTING = /^\s*(?:export\s+)?[A-Z][A-Z\d_]*\s*=\s*[^=\s]/;
/** Word processors and chat programs curl quotes. */
const CLOSING_QUOTES: Record<string, string> = { '"': '"', "'": "'", '`': '`', '“': '”', '‘': '’' };

export interface Assignment {
  name: string;
  value: string;
  /** The closing quote, if the value is in quotes. */
  quote: string | undefined;
  /** What follows the value on its last line. */
  comment: string;
  /** Counted from 0. */
  firstLine: number;
  lastLine: number;
}

/** What stands between the quotes, once the text holds the closing one. Backslashes stay, as Windows paths need. */
function unquote(text: string, quote: string): Pick<Assignment, 'value' | 'comment'> | undefined {
  const end = new RegExp(`(?<!\\\\)${quote}\\s*(?:#.*)?$|${quote}\\s*$|${quote}\\s+#.*$`).exec(text.slice(1));
  if (!end) return undefined;
  return { value: text.slice(1, end.index + 1).replaceAll(`\\${quote}`, quote), comment: end[0].slice(1) };
}

/** Reads a `.env` file as editors and shells save it. A message never shows a line, since it may hold a secret. */
export function readAssignments(bytes: Buffer, fileName: string): Assignment[] {
  const lines = new TextDecoder(unicodeEncoding(bytes) ?? 'utf-8').decode(bytes).split(/\r\n?|\n/);
  const assignments: Assignment[] = [];

  for (let at = 0; at < lines.length; at++) {
    const number = at + 1;
    const refuse = (problem: string): AppError =>
      new AppError('INVALID_PARAMS', `Line ${number} of ${fileName} ${problem}`);
    const line = lines[at]?.trim() ?? '';
    if (line.includes('\0')) throw refuse('is not text, or is UTF-16 in a UTF-8 file. Save the whole file as UTF-8.');
    if (NOTHING.test(line)) continue;

    const [, name, rest = ''] = ASSIGNMENT.exec(line) ?? [];
    if (!name) throw refuse('is not a setting. Write it as NAME=value, or start it with # to make it a comment.');

    let text = rest.trimStart();
    const quote = CLOSING_QUOTES[text.charAt(0)];
    // A # inside a word is kept: it is more likely part of a password than a comment.
    const [comment = ''] = /\s#.*/s.exec(rest) ?? [];
    let read = quote ? unquote(text, quote) : { value: rest.slice(0, rest.length - comment.length).trim(), comment };
    while (read === undefined) {
      const next = lines[++at];
      if (next === undefined || NEXT_SETTING.test(next)) {
        throw refuse('opens a quote that does not close at the end of the value. Put one quote on each side of it.');
      }
      text += `\n${next}`;
      read = unquote(text, quote ?? '');
    }
    if (read.value.includes('\uFFFD')) throw refuse('has a letter in an unknown encoding. Save the file as UTF-8.');

    assignments.push({ name, ...read, quote, firstLine: number - 1, lastLine: at });
  }
  return assignments;
}

/** Of several lines for one name, the last counts. */
export function parseEnvFile(bytes: Buffer, fileName: string): Record<string, string | undefined> {
  const values = new Map(readAssignments(bytes, fileName).map(({ name, value }) => [name, value]));
  // Windows ignores the case of a variable's name, and so do people who learned there.
  const inCapitals = Array.from(values, ([name, value]) => [name.toUpperCase(), value] as const);
  return Object.fromEntries([...inCapitals, ...values]);
}
