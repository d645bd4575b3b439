import { damaged, type Archive } from './archive.js';
import { fromIso, type SheetCell } from './cells.js';
import { textReader } from './strings.js';

const MAX_COLUMNS = 16_384;

/** What a sheet's cells refer to. */
export interface Book {
  archive: Archive;
  stringAt: (index: number) => string | undefined;
  timeStyles: boolean[];
  epoch: number;
}

/** `AB12` is in column 27, counted from 0. */
function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++) column = column * 26 + reference.charCodeAt(at) - 64;
  return column - 1;
}

/** Hands over each row with its number, until `isDone`. */
export async function readSheet(
  { archive, stringAt, timeStyles, epoch }: Book,
  { file, part }: { file: string; part: string },
  take: (cells: SheetCell[], line: number) => void,
  isDone: () => boolean,
): Promise<void> {
  const reader = textReader();
  let [cells, line, column] = [[] as SheetCell[], 0, 0];
  let cell: Partial<Record<string, string>> = {};

  function valueOf(text: string): SheetCell {
    const { t: type = 'n', s: style = '0' } = cell;
    if (text === '') return undefined;
    if (type === 'b') return text === '0' ? 'FALSE' : 'TRUE';
    if (type === 'd') return fromIso(text, epoch);
    if (type === 'n' && Number.isFinite(Number(text)))
      return { value: Number(text), isTime: timeStyles[Number(style)] ?? false };
    const value = type === 's' ? stringAt(Number(text)) : text;
    if (value === undefined) throw damaged(file);
    return value;
  }

  await archive.parse(part, {
    isDone,
    text: reader.text,
    open(name, attributes) {
      reader.open(name, attributes);
      // Rows and cells may leave out their place when they follow on.
      if (name === 'row') [cells, line, column] = [[], Number(attributes.r ?? line + 1), -1];
      if (name === 'c') [cell, column] = [attributes, attributes.r ? columnOf(attributes.r) : column + 1];
      if (column >= MAX_COLUMNS) throw damaged(file);
    },
    close(name) {
      reader.close(name);
      const value = name === 'c' ? valueOf(reader.take()) : undefined;
      if (value !== undefined) cells[column] = value;
      if (name === 'row' && cells.length > 0 && !isDone()) take(cells, line);
    },
  });
}
