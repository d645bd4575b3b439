/** Each buffer is this large, unless one text needs more. */
const PART_BYTES = 1 << 20;
const MAX_BYTES_PER_CHARACTER = 3;

/** A report that is already JSON. Thousands of rows would take long to copy between threads, and then to encode. */
export interface Encoded {
  json: Uint8Array[];
  entries: number;
}

/** What a worker hands over with a query's result, since copying a large report would hold up the server. */
export function buffersOf(result: unknown): ArrayBufferLike[] {
  const parts = result instanceof Object && 'json' in result ? result.json : undefined;
  return Array.isArray(parts) ? parts.flatMap((part) => (part instanceof Uint8Array ? [part.buffer] : [])) : [];
}

/** As UTF-8, each part in a buffer of its own. A long answer is never one string, which is slow to build and to free. */
export function toBytes(texts: Iterable<string>): Uint8Array[] {
  const parts: Uint8Array[] = [];
  let [part, used]: [Buffer, number] = [Buffer.alloc(0), 0];
  for (const text of texts) {
    const most = text.length * MAX_BYTES_PER_CHARACTER;
    if (used + most > part.length) {
      if (used > 0) parts.push(part.subarray(0, used));
      [part, used] = [Buffer.allocUnsafeSlow(Math.max(most, PART_BYTES)), 0];
    }
    used += part.write(text, used);
  }
  return [...parts, part.subarray(0, used)];
}
