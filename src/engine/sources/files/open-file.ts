import { createReadStream, readSync } from 'node:fs';
import { open, readdir, stat, type FileHandle } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { AppError, systemCode } from '../../../core/errors.js';
import { openNamelessFile } from '../../../store/nameless-file.js';
import { HOW_TO_EXPORT, refusal } from './problems.js';

/** For a file, and for what a workbook unpacks to. */
export const MAX_BYTES = 1_000_000_000;
export const LIMIT = 'the limit of 1 GB. Export shorter ranges, and give --file once for each.';

const STANDARD_INPUT = '-';
const EXPORT_NAME = /^(?!\.|~\$).*\.(?:csv|tsv|xlsx)$/i;
/** Forms in which an export may have been saved or packed, and whose time would be missing from a total. */
const UNREAD_NAME = /^(?!\.|~\$).*\.(?:xls[mb]?|ods|numbers|gz|zip)$/i;
const RESAVE = 'Open it in a spreadsheet and save it as XLSX or "CSV UTF-8".';

const OTHER_FORMATS: [start: RegExp, problem: string][] = [
  [/^\xD0\xCF.\xE0/, `is an XLS workbook, or one with a password. ${RESAVE}`],
  [/^%PDF-/, `is a PDF, not CSV. ${HOW_TO_EXPORT}`],
  [/^\p{Cc}\x8B/u, 'is compressed with gzip. Unpack it first.'],
];

const SYSTEM_FAULTS: Record<string, string> = {
  ENOENT: 'does not exist. Check the path given to --file.',
  EACCES: 'may not be read by this user. Check its permissions.',
  ENOSPC: 'does not fit in the folder for temporary files. Set TMPDIR to one with more room.',
};

/** A file that can be read at any place, and as often as is needed. */
export interface OpenFile {
  /** What messages call it. */
  name: string;
  size: number;
  isZip: boolean;
  /** Fewer bytes at the end of the file. */
  read(position: number, length: number): Buffer;
}

const tooLarge = (name: string): AppError => new AppError('PAYLOAD_TOO_LARGE', `${name} is larger than ${LIMIT}`);

function explained(name: string, error: unknown): unknown {
  const code = systemCode(error);
  if (error instanceof AppError || code === undefined) return error;
  return refusal(name, SYSTEM_FAULTS[code] ?? `cannot be read (${code}).`);
}

/** Each folder is replaced by its exports. They are sorted, so that the order of the flags decides nothing. */
export async function listFiles(given: readonly string[], warnings: string[]): Promise<string[]> {
  const [paths, unread] = [new Map<string, string>(), [] as string[]];
  for (const path of given) {
    try {
      const isFolder = path !== STANDARD_INPUT && (await stat(path)).isDirectory();
      const inside = isFolder ? await readdir(path, { withFileTypes: true }) : [];
      const names = inside.filter((entry) => !entry.isDirectory() && EXPORT_NAME.test(entry.name));
      for (const { name } of inside) if (UNREAD_NAME.test(name)) unread.push(join(path, name));
      if (isFolder && names.length === 0) throw refusal(path, 'is a folder with no .csv, .tsv or .xlsx file in it.');
      for (const one of isFolder ? names.map(({ name }) => join(path, name)) : [path]) paths.set(resolve(one), one);
    } catch (error) {
      throw explained(path, error);
    }
  }
  for (const path of unread.filter((one) => !paths.has(resolve(one))).sort())
    warnings.push(`${path} was not read. If it holds entries, unpack it or save it as XLSX or "CSV UTF-8".`);
  return [...paths.values()].sort();
}

/** A pipe can be read only once, so it is copied to a file that has no name. */
async function spool(name: string, input: AsyncIterable<Buffer>): Promise<FileHandle> {
  const copy = await openNamelessFile();
  try {
    let size = 0;
    for await (const chunk of input) {
      if ((size += chunk.length) > MAX_BYTES) throw tooLarge(name);
      await copy.appendFile(chunk);
    }
    return copy;
  } catch (error) {
    await copy.close();
    throw error;
  }
}

async function handleOf(path: string, name: string): Promise<FileHandle> {
  if (path !== STANDARD_INPUT) return (await stat(path)).isFile() ? open(path) : spool(name, createReadStream(path));
  if (process.stdin.isTTY) throw refusal(name, 'is a terminal. Pipe an export into `--file -`, or give its path.');
  return spool(name, process.stdin);
}

/** Opens a file that may be CSV or XLSX, for as long as the work takes. */
export async function withFile(path: string, work: (file: OpenFile) => Promise<void>): Promise<void> {
  const name = path === STANDARD_INPUT ? 'Standard input' : path;
  const handle = await handleOf(path, name).catch((error: unknown) => {
    throw explained(name, error);
  });
  try {
    const { size } = await handle.stat();
    if (size > MAX_BYTES) throw tooLarge(name);
    const read = (position: number, length: number): Buffer => {
      const bytes = Buffer.allocUnsafe(length);
      return bytes.subarray(0, readSync(handle.fd, bytes, 0, length, position));
    };
    const head = read(0, 8).toString('latin1');
    const format = OTHER_FORMATS.find(([start]) => start.test(head));
    if (format) throw refusal(name, format[1]);
    await work({ name, size, isZip: /^PK\p{Cc}{2}/u.test(head), read });
  } finally {
    await handle.close();
  }
}
