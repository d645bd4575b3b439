import { z } from 'zod';
import { AppError } from '../../core/errors.js';
import { sha256 } from '../../core/secrets.js';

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

/** One page of a sorted list. The cursor fails if a row has moved across it, which would skip or repeat that row. */
export function pageOf<T>(
  items: readonly T[],
  identify: (item: T) => unknown,
  { limit = Infinity, cursor }: PageQuery,
): { page: T[]; total_rows: number; next_cursor: string | null } {
  const stampOf = (count: number): string => sha256(JSON.stringify(items.slice(0, count).map(identify))).slice(0, 10);
  const [offset, stamp] = cursor === undefined ? [0] : decodeCursor(cursor, z.tuple([z.int().min(0), z.string()]));
  if (stamp !== undefined && stamp !== stampOf(offset)) {
    throw new AppError('INVALID_PARAMS', 'The rows have changed since that cursor was given. Start again without it.');
  }
  const end = Math.min(items.length, offset + limit);
  return {
    page: items.slice(offset, end),
    total_rows: items.length,
    next_cursor: end < items.length ? encodeCursor([end, stampOf(end)]) : null,
  };
}
