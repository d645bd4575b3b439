import { AppError } from '../../../core/errors.js';
import type { Metadata } from '../../../engine/reports/shapes.js';
import { MAX_PAGE_SIZE } from '../../../surfaces/operations/inputs.js';
import type { Result } from '../../../surfaces/operations/operation.js';

interface Paged<Data, Row> {
  ask(input: Record<string, unknown>): Promise<Result<Data>>;
  rowsOf(data: Data): Row[];
  /** What every page must agree on, such as the totals. */
  stampOf(data: Data): unknown;
}

/** Follows the cursor to the end. With a `limit` in the input, it gives that one page. `data` is the last page. */
export async function readPages<Data extends { next_cursor: string | null }, Row>(
  input: Record<string, unknown>,
  paged: Paged<Data, Row>,
): Promise<{ rows: Row[]; data: Data; metadata: Partial<Metadata> }> {
  const first = await paged.ask({ limit: MAX_PAGE_SIZE, ...input });
  const stamp = JSON.stringify(paged.stampOf(first.data));
  let { data } = first;
  const pages = [data];
  while (input.limit === undefined && data.next_cursor !== null) {
    ({ data } = await paged.ask({ ...input, limit: MAX_PAGE_SIZE, cursor: data.next_cursor }));
    if (JSON.stringify(paged.stampOf(data)) !== stamp) {
      throw new AppError(
        'INCOMPLETE_RANGE',
        'The entries changed while they were being listed. Run the command again.',
      );
    }
    pages.push(data);
  }
  return { rows: pages.flatMap((page) => paged.rowsOf(page)), data, metadata: first.metadata ?? {} };
}
