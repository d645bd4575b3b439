import { isDeepStrictEqual } from 'node:util';
import { AppError } from '../errors.js';
import { unicodeEncoding } from '../unicode.js';
import { parseEnvFile, readAssignments, type Assignment } from './env-file.js';

/** How a file that a shell also reads starts its lines. */
const SHELL_WORD = /(?:export\s+|\$env:)(?=[\w.-]+\s*=)/i;
const SAFE_IN_A_SHELL = /^[\w@%+:,./-]*$/;

/** A file as a string that turns back into the very same bytes, even those of a comment in some Windows code page. */
interface Codec {
  text: string;
  /** New text, in the form that `text` has. */
  adopt(text: string): string;
  toBytes(text: string): Buffer;
}

function codecOf(bytes: Buffer): Codec {
  const encoding = unicodeEncoding(bytes);
  if (encoding !== 'utf-16le' && encoding !== 'utf-16be') {
    return {
      text: bytes.toString('latin1'),
      adopt: (text) => Buffer.from(text).toString('latin1'),
      toBytes: (text) => Buffer.from(text, 'latin1'),
    };
  }
  const ordered = (units: Buffer): Buffer => (encoding === 'utf-16be' ? Buffer.from(units).swap16() : units);
  return {
    text: ordered(bytes.subarray(0, bytes.length - (bytes.length % 2))).toString('utf16le'),
    adopt: (text) => text,
    toBytes: (text) => ordered(Buffer.from(text, 'utf16le')),
  };
}

function readsAs(written: string, value: string): boolean {
  try {
    return parseEnvFile(Buffer.from(`A=${written}`), '').A === value;
  } catch {
    return false;
  }
}

/** Without quotes where that will do, since `docker run --env-file` takes them for part of the value. */
function spell(name: string, value: string, head: string, oldQuote = ''): string {
  const shellWord = SHELL_WORD.exec(head)?.[0];
  const needsQuotes = shellWord !== undefined && (shellWord.startsWith('$') || !SAFE_IN_A_SHELL.test(value));
  const quotes = [...(oldQuote === '"' && !/[$`]/.test(value) ? ['"'] : []), "'", '"', '`'];
  const quoted = quotes.filter((quote) => !value.includes(quote)).map((quote) => quote + value + quote);
  const forms = needsQuotes || oldQuote ? [...quoted, value] : [value, ...quoted];
  const form = /\p{Cc}/u.test(value) ? undefined : forms.find((written) => readsAs(written, value));
  if (form !== undefined) return form;
  throw new AppError('INVALID_PARAMS', `${name} cannot be saved, because of a control character or its quotes.`);
}

/** The line that counts: the last in capitals, or else the last in any case. */
function inEffect(assignments: Assignment[], name: string): Assignment | undefined {
  return (
    assignments.findLast((one) => one.name === name) ?? assignments.findLast((one) => one.name.toUpperCase() === name)
  );
}

function setOne(bytes: Buffer, name: string, value: string, fileName: string): Buffer {
  const assignments = readAssignments(bytes, fileName);
  const old = inEffect(assignments, name);
  if (old?.value === value) return bytes;
  const codec = codecOf(bytes);
  // Each line keeps its own ending.
  const lines = codec.text.split(/(?<=\n|\r(?!\n))/);
  const endOf = (line = ''): string => /\r\n?|\n/.exec(line)?.[0] ?? '';

  if (old) {
    const [first = '', last = ''] = [lines[old.firstLine], lines[old.lastLine]];
    const head = (old.value || old.quote ? /^[^=]*=[ \t]*/ : /^[^=]*=/).exec(first)?.[0] ?? '';
    // The comment is taken from the line itself, since it may not have survived decoding.
    const marks = old.comment.split('#').length - 1;
    const comment =
      marks > 0 ? (new RegExp(`[ \\t]*(?:#[^#\\r\\n]*){${marks}}(?=[\\r\\n]*$)`).exec(last)?.[0] ?? '') : '';
    const written = codec.adopt(spell(name, value, head, old.quote));
    const line = head + written + comment.replace(/^#/, ' #') + endOf(last);
    return codec.toBytes(lines.toSpliced(old.firstLine, old.lastLine - old.firstLine + 1, line).join(''));
  }

  const words = new Set(assignments.map(({ firstLine }) => SHELL_WORD.exec(lines[firstLine] ?? '')?.[0] ?? ''));
  const head = `${words.size === 1 ? [...words].join('') : ''}${name}=`;
  const end = endOf(codec.text) || '\n';
  const isInValue = (at: number): boolean => assignments.some((one) => one.firstLine <= at && at <= one.lastLine);
  // In a copy of .env.example, a setting goes under its example.
  const example = lines.findIndex((line, at) => line.replace(/^#\s*/, '').startsWith(`${name}=`) && !isInValue(at));
  const before = (example < 0 ? lines : lines.slice(0, example + 1)).join('');
  const gap = /(^(\uFEFF|\xEF\xBB\xBF)?|[\r\n])$/.test(before) ? '' : end;
  const line = head + codec.adopt(spell(name, value, head)) + end;
  return codec.toBytes(before + gap + line + codec.text.slice(before.length));
}

/** Sets values in a `.env` file. Everything else stays byte for byte: comments, order, line endings and encoding. */
export function editEnvFile(bytes: Buffer, changes: Record<string, string>, fileName: string): Buffer {
  const edited = Object.entries(changes).reduce((file, [name, value]) => setOne(file, name, value, fileName), bytes);

  // The file may be the only place that holds a token, so nothing is saved that reads back differently.
  const inCapitals = (values: Record<string, unknown>): object =>
    Object.fromEntries(Object.entries(values).filter(([name]) => name === name.toUpperCase()));
  const expected = { ...inCapitals(parseEnvFile(bytes, fileName)), ...changes };
  if (isDeepStrictEqual(inCapitals(parseEnvFile(edited, fileName)), expected)) return edited;
  throw new AppError('INVALID_PARAMS', `${fileName} cannot be changed safely. Save it as UTF-8, and try again.`);
}
