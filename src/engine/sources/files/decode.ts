import { isAscii, isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { utf16Encoding } from '../../../core/unicode.js';
import { guessCodePage } from './code-pages.js';
import type { OpenFile } from './open-file.js';
import { atLine, quoted, refusal } from './problems.js';

const CHUNK_BYTES = 65_536;
const SAMPLE_BYTES = 8192;
const SAVE_AS_UTF8 = 'If that is wrong, save the file as "CSV UTF-8".';

/** On bytes read as Latin-1: one well-formed character of UTF-8 outside ASCII, or else one stray byte. */
const UTF8_OR_STRAY = /([\xC2-\xDF][\x80-\xBF]|[\xE0-\xEF][\x80-\xBF]{2}|[\xF0-\xF4][\x80-\xBF]{3})|[\x80-\xFF]/g;
/** None of these is ever the second byte of a character, so any code page can be cut at them. */
const SEPARATORS = /[\r\n\t",;]/;

export interface DecodedFile {
  /** The text in pieces, so that a large file is never one string. Every line ends in `\n`. */
  chunks(): Iterable<string>;
  warnings: string[];
}

/** Cuts after a separator where one is near, which keeps the bytes of a character together. */
function* piecesOf(file: OpenFile): Generator<Buffer> {
  for (let at = 0; at < file.size;) {
    const bytes = file.read(at, CHUNK_BYTES + 4096);
    if (bytes.length === 0) throw refusal(file.name, 'changed while it was being read. Try again.');
    const onward = bytes.toString('latin1', CHUNK_BYTES);
    // Failing that, the cut falls before a byte that can start a character of UTF-8.
    const length = CHUNK_BYTES + (onward.search(SEPARATORS) + 1 || Math.max(0, onward.search(/[^\x80-\xBF]/)));
    yield bytes.subarray(0, length);
    at += length;
  }
}

// Node 20's TextDecoder takes windows-1252 for Latin-1, losing € and curly quotes, and lacks part of the Korean page.
function* decodeAs(pieces: Iterable<Buffer>, encoding: string): Generator<string> {
  const decoder = iconv.getDecoder(encoding);
  for (const piece of pieces) yield decoder.write(piece);
  yield decoder.end() ?? '';
}

function decodeMixed(latin1: string, strayEncoding: string): string {
  return latin1.replace(UTF8_OR_STRAY, (bytes, utf8) =>
    iconv.decode(Buffer.from(bytes, 'latin1'), utf8 ? 'utf-8' : strayEncoding),
  );
}

function* withPlainLineEnds(chunks: Iterable<string>): Generator<string> {
  let afterReturn = false;
  for (const chunk of chunks) {
    if (chunk === '') continue;
    const text: string = afterReturn && chunk.startsWith('\n') ? chunk.slice(1) : chunk;
    afterReturn = chunk.endsWith('\r');
    // Files joined end to end have a byte-order mark in the middle.
    yield text.replace(/\r\n?/g, '\n').replaceAll('\uFEFF', '');
  }
}

/** Distinct cells that are not ASCII, as Latin-1: those that are no UTF-8, and a count of those that are. */
function sampleOf(file: OpenFile): { foreign: string[]; utf8: number } {
  const [foreign, utf8] = [new Set<string>(), new Set<string>()];
  let size = 0;
  for (const piece of piecesOf(file)) {
    for (const cell of isAscii(piece) ? [] : piece.toString('latin1').split(SEPARATORS)) {
      if (!/[\x80-\xFF]/.test(cell) || foreign.has(cell) || utf8.has(cell)) continue;
      if (Array.from(cell.matchAll(UTF8_OR_STRAY)).every((match) => match[1])) {
        // That is more than the foreign cells of a sample can number.
        if (utf8.size <= SAMPLE_BYTES) utf8.add(cell);
      } else {
        foreign.add(cell);
        size += cell.length;
      }
    }
    if (size > SAMPLE_BYTES) break;
  }
  return { foreign: [...foreign], utf8: utf8.size };
}

function lineOf(file: OpenFile, cell: string): number {
  let line = 1;
  for (const chunk of withPlainLineEnds(decodeAs(piecesOf(file), 'latin1'))) {
    const at = chunk.indexOf(cell);
    line += (at < 0 ? chunk : chunk.slice(0, at)).split('\n').length - 1;
    if (at >= 0) break;
  }
  return line;
}

function isAllUtf8(file: OpenFile): boolean {
  for (const piece of piecesOf(file)) if (!isUtf8(piece)) return false;
  return true;
}

export function decodeFile(file: OpenFile): DecodedFile {
  const head = file.read(0, 64);
  const unicode = utf16Encoding(head) ?? (isAllUtf8(file) && 'utf-8');
  if (unicode) return { chunks: () => withPlainLineEnds(decodeAs(piecesOf(file), unicode)), warnings: [] };

  const { foreign, utf8 } = sampleOf(file);
  // A short word in a two-byte code page is now and then valid UTF-8 by chance, so a few such cells prove nothing.
  const isMixed = utf8 >= foreign.length || head.toString('latin1', 0, 3) === '\xEF\xBB\xBF';
  const cells = isMixed ? foreign.map((cell) => cell.replace(UTF8_OR_STRAY, (byte, ok) => (ok ? 'e' : byte))) : foreign;
  const { encoding, name } = guessCodePage(Buffer.from(cells.join('\n').slice(0, SAMPLE_BYTES), 'latin1'));

  function* decode(pieces: Iterable<Buffer>): Generator<string> {
    if (!isMixed) yield* decodeAs(pieces, encoding);
    else for (const piece of pieces) yield decodeMixed(piece.toString('latin1'), encoding);
  }
  const [example = ''] = foreign;
  const reading = quoted([...decode([Buffer.from(example, 'latin1')])].join(''));
  const guess = `this is not UTF-8. The code page was guessed to be ${name} (${encoding}), which gives ${reading}.`;
  return {
    chunks: () => withPlainLineEnds(decode(piecesOf(file))),
    warnings: [atLine(file.name, lineOf(file, example), `${guess} ${SAVE_AS_UTF8}`)],
  };
}

/** For a small file that has been read whole. */
export function decodeBytes(name: string, bytes: Buffer): DecodedFile {
  return decodeFile({ name, size: bytes.length, isZip: false, read: (at, length) => bytes.subarray(at, at + length) });
}
