import { once } from 'node:events';
import { stripVTControlCharacters, styleText } from 'node:util';
import { oneLine } from '../../core/text.js';
import { success } from '../operations/envelope.js';
import type { Download, Result } from '../operations/operation.js';

export type Style = 'bold' | 'dim' | 'red' | 'green' | 'yellow';

let isForFile = false;

/** Lays text out for a file: whatever stdout is, nothing is coloured or cut. */
export function withoutTerminal(render: () => string): string {
  const before = isForFile;
  isForFile = true;
  try {
    return render();
  } finally {
    isForFile = before;
  }
}

/** How wide a line may be. */
export function lineWidth(): number {
  return (!isForFile && process.stdout.isTTY && process.stdout.columns) || Infinity;
}

/** Follows no-color.org. */
function wantsColor(stream: { isTTY?: boolean }): boolean {
  return !isForFile && stream.isTTY === true && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
}

export function paint(style: Style, text: string, stream: NodeJS.WriteStream = process.stdout): string {
  return wantsColor(stream) ? styleText(style, text, { validateStream: false }) : text;
}

/** A result. */
export function print(text: string): void {
  process.stdout.write(text.endsWith('\n') ? text : `${text}\n`);
}

/** Anything that is not a result. */
export function tell(text: string): void {
  process.stderr.write(`${text}\n`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2));
}

export function tellWarnings(warnings: readonly string[] = []): void {
  for (const warning of warnings) tell(`${paint('yellow', 'Warning:', process.stderr)} ${oneLine(warning)}`);
}

/** The HTTP envelope with `--json`; otherwise text for people, with any warnings on stderr. */
export function printResult<Data>(
  result: Result<Data>,
  { json }: { json?: boolean },
  render: (data: Data) => string,
): void {
  if (json) {
    printJson(success(result));
    return;
  }
  print(render(result.data));
  tellWarnings(result.metadata?.warnings);
}

/** A terminal would obey the escape codes in users' text. Anywhere else the text has to arrive as it is. */
const forTerminal = (text: string): string => stripVTControlCharacters(text).replace(/(?![\n\t])\p{Cc}/gu, '');

/** `isRaw` for a body that holds users' text unchanged, as CSV does. */
export async function printBody(body: Download['body'], isRaw = false): Promise<void> {
  for await (const part of typeof body === 'string' || body instanceof Uint8Array ? [body] : body) {
    const shown = isRaw && process.stdout.isTTY ? forTerminal(Buffer.from(part).toString()) : part;
    if (!process.stdout.write(shown)) await once(process.stdout, 'drain');
  }
}
