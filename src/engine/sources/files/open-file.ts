import { open } from 'node:fs/promises';
import { AppError, systemCode } from '../../../core/errors.js';
import { HOW_TO_EXPORT, refusal } from './problems.js';

const MAX_MEGABYTES = 200;
const MAX_BYTES = MAX_MEGABYTES * 1_000_000;

const SAVE_AS_CSV = 'Open it in a spreadsheet and save it as "CSV UTF-8", or export CSV from Toggl.';
const OTHER_FORMATS: [start: RegExp, problem: string][] = [
  [/^PK\p{Cc}{2}/u, `is an XLSX workbook or a ZIP archive, not CSV. ${SAVE_AS_CSV}`],
  [/^\xD0\xCF.\xE0/, `is an XLS workbook, not CSV. ${SAVE_AS_CSV}`],
  [/^%PDF-/, `is a PDF, not CSV. ${HOW_TO_EXPORT}`],
  [/^\p{Cc}\x8B/u, 'is compressed with gzip. Unpack it first.'],
];

const SYSTEM_FAULTS: Record<string, string> = {
  ENOENT: 'does not exist. Check the path given to --file.',
  EISDIR: 'is a folder. Give --file once for each CSV file in it.',
  EACCES: 'may not be read by this user. Check its permissions.',
};

function tooLarge(path: string): AppError {
  return new AppError(
    'PAYLOAD_TOO_LARGE',
    `${path} is larger than the limit of ${MAX_MEGABYTES} MB. Export shorter ranges, and give --file once for each.`,
  );
}

async function readWithinLimit(path: string): Promise<Buffer> {
  const file = await open(path);
  try {
    const stats = await file.stat();
    if (stats.size > MAX_BYTES) throw tooLarge(path);
    if (stats.isFile()) return await file.readFile();

    // A pipe does not tell its size beforehand.
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of file.createReadStream({ autoClose: false }) as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > MAX_BYTES) throw tooLarge(path);
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } finally {
    await file.close();
  }
}

/** The bytes of a file that may be CSV. */
export async function openFile(path: string): Promise<Buffer> {
  const bytes = await readWithinLimit(path).catch((error: unknown) => {
    const code = systemCode(error);
    if (error instanceof AppError || code === undefined) throw error;
    throw refusal(path, SYSTEM_FAULTS[code] ?? `cannot be read (${code}).`);
  });
  const head = bytes.toString('latin1', 0, 8);
  const format = OTHER_FORMATS.find(([start]) => start.test(head));
  if (format) throw refusal(path, format[1]);
  return bytes;
}
