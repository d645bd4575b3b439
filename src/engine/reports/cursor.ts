import { createHash } from 'node:crypto';
import { z } from 'zod';
import { AppError } from '../../core/errors.js';

export function encodeCursor(value: unknown): string {
  return Buffer.from(JSON.stringify(value)).toString('base64url');
}

export function decodeCursor<T>(cursor: string, schema: z.ZodType<T>): T {
  try {
    return schema.parse(JSON.parse(Buffer.from(cursor, 'base64url').toString()));
  } catch {
    throw new AppError('INVALID_PARAMS', 'That cursor is not from this list. Pass next_cursor as it was given.');
  }
}

export interface PageQuery {
  /** Every row when left out. */
  limit?: number | undefined;
  cursor?: string | undefined;
}

/** How many rows come before a page, and the stamp of those. */
export const placeOf = (cursor: string | undefined): [offset: number, stamp?: string] =>
  cursor === undefined ? [0] : decodeCursor(cursor, z.tuple([z.int().min(0), z.string()]));

/** One page of a sorted list. The cursor fails if a row has moved across it, which would skip or repeat that row. */
export function pageOf<T>(
  items: Iterable<T>,
  identify: (item: T) => unknown,
  { limit = Infinity, cursor }: PageQuery,
): { page: T[]; total_rows: number; next_cursor: string | null } {
  const [offset, stamp] = placeOf(cursor);
  const end = offset + limit;
  const [hash, page] = [createHash('sha256'), [] as T[]];
  const stampSoFar = (): string => hash.copy().digest('hex').slice(0, 10);
  let [count, stampAtOffset] = [0, stampSoFar()];
  for (const item of items) {
    if (count < (end === Infinity ? offset : end)) hash.update(JSON.stringify([identify(item)]));
    if (count >= offset && count < end) page.push(item);
    if (++count === offset) stampAtOffset = stampSoFar();
  }
  if (stamp !== undefined && stamp !== stampAtOffset) {
    throw new AppError('INVALID_PARAMS', 'The rows have changed since that cursor was given. Start again without it.');
  }
  return { page, total_rows: count, next_cursor: end < count ? encodeCursor([end, stampSoFar()]) : null };
}
