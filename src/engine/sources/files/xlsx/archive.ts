import { Readable } from 'node:stream';
import { StringDecoder } from 'node:string_decoder';
import { promisify } from 'node:util';
import { SaxesParser } from 'saxes';
import yauzl from 'yauzl';
import { sumOf } from '../../../../core/collections.js';
import { AppError, systemCode } from '../../../../core/errors.js';
import { LIMIT, MAX_BYTES, type OpenFile } from '../open-file.js';
import { refusal } from '../problems.js';

const CHUNK_BYTES = 65_536;
const MAX_PARTS = 10_000;
/** No cell holds more than 32,767 characters, so only a file made to fill the memory goes this far without a tag. */
const MAX_RUN = 2_000_000;
const MAX_DEPTH = 50;

/** Names come without their namespace's prefix, which each program chooses for itself. */
export interface XmlHandlers {
  open?(name: string, attributes: Partial<Record<string, string>>): void;
  text?(text: string): void;
  close?(name: string): void;
  /** Asked between chunks. */
  isDone?(): boolean;
}

/** A workbook is a ZIP archive of XML parts. */
export interface Archive {
  has(part: string): boolean;
  /** Streams a part, if it is there. */
  parse(part: string, handlers: XmlHandlers): Promise<void>;
}

const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

export const damaged = (file: string): AppError =>
  refusal(file, 'is a damaged XLSX workbook or ZIP archive. Export or save it again.');

class FileReader extends yauzl.RandomAccessReader {
  constructor(private readonly file: OpenFile) {
    super();
  }

  override _readStreamForRange(start: number, end: number): Readable {
    const { file } = this;
    function* chunks(): Generator<Buffer> {
      for (let at = start; at < Math.min(end, file.size); at += CHUNK_BYTES)
        yield file.read(at, Math.min(CHUNK_BYTES, end - at));
    }
    return Readable.from(chunks(), { objectMode: false });
  }
}

async function listParts(file: OpenFile): Promise<{ zip: yauzl.ZipFile; parts: Map<string, yauzl.Entry> }> {
  const zip = await promisify<yauzl.RandomAccessReader, number, yauzl.Options, yauzl.ZipFile>(
    yauzl.fromRandomAccessReader,
  )(new FileReader(file), file.size, { lazyEntries: true, autoClose: false });
  if (zip.entryCount > MAX_PARTS) throw damaged(file.name);
  const parts = new Map<string, yauzl.Entry>();
  await new Promise((resolve, reject) => {
    zip.on('entry', (entry: yauzl.Entry) => {
      parts.set(entry.fileName.toLowerCase(), entry);
      zip.readEntry();
    });
    zip.on('end', resolve).on('error', reject).readEntry();
  });
  return { zip, parts };
}

async function parseXml(file: string, bytes: AsyncIterable<Buffer>, handlers: XmlHandlers): Promise<void> {
  const [parser, decoder] = [new SaxesParser({ position: false, xmlns: false }), new StringDecoder()];
  let [run, depth] = [0, 0];
  parser.on('error', () => {
    throw damaged(file);
  });
  parser.on('opentag', ({ name, attributes }) => {
    run = 0;
    if (++depth > MAX_DEPTH) throw damaged(file);
    handlers.open?.(localName(name), attributes);
  });
  parser.on('closetag', ({ name }) => (depth--, handlers.close?.(localName(name))));
  for (const event of ['text', 'cdata'] as const) parser.on(event, (text) => handlers.text?.(text));

  for await (const chunk of bytes) {
    if ((run += chunk.length) > MAX_RUN) throw damaged(file);
    parser.write(decoder.write(chunk));
    if (handlers.isDone?.()) return;
  }
  parser.close();
}

/** The sizes are declared in the archive's index, and yauzl stops a part that outgrows its own. */
export async function openArchive(file: OpenFile): Promise<Archive> {
  const explain = (error: unknown): never => {
    throw error instanceof AppError || systemCode(error)?.startsWith('SQLITE_') ? error : damaged(file.name);
  };
  const { zip, parts } = await listParts(file).catch(explain);
  if (sumOf([...parts.values()], ({ uncompressedSize }) => uncompressedSize) > MAX_BYTES) {
    throw new AppError('PAYLOAD_TOO_LARGE', `${file.name} unpacks to more than ${LIMIT}`);
  }
  const streamOf = promisify<yauzl.Entry, Readable>(zip.openReadStream.bind(zip));
  return {
    has: (part) => parts.has(part.toLowerCase()),
    async parse(part, handlers) {
      const entry = parts.get(part.toLowerCase());
      if (entry)
        await streamOf(entry)
          .then((bytes) => parseXml(file.name, bytes, handlers))
          .catch(explain);
    },
  };
}
