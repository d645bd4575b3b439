import { isMainThread } from 'node:worker_threads';

/** Each buffer is this large, unless one text needs more. */
const PART_BYTES = 1 << 20;
const MAX_BYTES_PER_CHARACTER = 3;

/** A report that is already JSON. Thousands of rows would take long to copy between threads, and then to encode. */
export interface Encoded {
  json: Uint8Array[];
  entries: number;
}

/** Memory that the threads share is not copied, which for a large report would hold up the server. */
const allocate = (bytes: number): Buffer =>
  isMainThread ? Buffer.allocUnsafe(bytes) : Buffer.from(new SharedArrayBuffer(bytes));

/** As UTF-8. A long answer is never one string, which is slow to build and to free. */
export function toBytes(texts: Iterable<string>): Uint8Array[] {
  const parts: Uint8Array[] = [];
  let [part, used]: [Buffer, number] = [Buffer.alloc(0), 0];
  for (const text of texts) {
    const most = text.length * MAX_BYTES_PER_CHARACTER;
    if (used + most > part.length) {
      if (used > 0) parts.push(part.subarray(0, used));
      [part, used] = [allocate(Math.max(most, PART_BYTES)), 0];
    }
    used += part.write(text, used);
  }
  return [...parts, part.subarray(0, used)];
}
