import { createRequire } from 'node:module';
import type stringWidth from 'string-width';
import { sumOf } from '../../core/collections.js';
import { oneLine } from '../../core/text.js';
import type { ReadableTable } from '../../engine/reports/exports/readable.js';
import { lineWidth, paint } from './output.js';

const GAP = '  ';
const NARROWEST = 12;

// Loaded on first need: its Unicode tables take longer to set up than most commands take to run.
let measure: typeof stringWidth | undefined;
function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  measure ??= (createRequire(import.meta.url)('string-width') as { default: typeof stringWidth }).default;
  return measure(text);
}

function fit(text: string, width: number, alignRight: boolean): string {
  let shown = text;
  if (widthOf(text) > width) {
    const chars = Array.from(text).slice(0, width - 1);
    while (widthOf(chars.join('')) > width - 1) chars.pop();
    shown = `${chars.join('')}…`;
  }
  const padding = ' '.repeat(width - widthOf(shown));
  return alignRight ? padding + shown : shown + padding;
}

/** On a terminal the widest text columns are cut to fit. In a pipe or a file nothing is cut. */
export function renderTable({ headings, rows, footer: last, firstNumber = Infinity }: ReadableTable): string {
  const footer = last?.map(oneLine);
  const body = rows.map((row) => row.map(oneLine));
  const lines = [headings, ...body, footer ?? []];
  const widths = headings.map((_, index) =>
    lines.reduce((max, cells) => Math.max(max, widthOf(cells[index] ?? '')), 0),
  );

  const room = lineWidth();
  const texts = [...widths.keys()].slice(0, firstNumber);
  // A key is for pasting into the next command, so it is cut last.
  for (const columns of [texts.filter((index) => headings[index] !== 'Key'), texts]) {
    while (sumOf(widths, (width) => width + GAP.length) - GAP.length > room) {
      const widest = Math.max(...columns.map((index) => widths[index] ?? 0));
      const column = columns.find((index) => widths[index] === widest);
      if (column === undefined || widest <= NARROWEST) break;
      widths[column] = widest - 1;
    }
  }

  const line = (cells: string[]): string =>
    widths
      .map((width, index) => fit(cells[index] ?? '', width, index >= firstNumber))
      .join(GAP)
      .trimEnd();
  const rule = paint('dim', widths.map((width) => '─'.repeat(width)).join(GAP));
  return [
    paint('bold', line(headings)),
    rule,
    ...body.map(line),
    ...(footer ? [rule, paint('bold', line(footer))] : []),
  ].join('\n');
}

/** Names on the left, values on the right. */
export function renderFacts(facts: [name: string, value: string][]): string {
  const width = Math.max(...facts.map(([name]) => name.length));
  return facts.map(([name, value]) => `${paint('dim', name.padEnd(width))}${GAP}${oneLine(value)}`).join('\n');
}
