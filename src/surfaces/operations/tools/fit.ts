import { AppError } from '../../../core/errors.js';
import { plural } from '../../../core/text.js';
import { success, type Success } from '../envelope.js';
import type { Operation, Page, Result } from '../operation.js';
import { clipTexts, cutLists, largestPassing } from './cutting.js';

/** No row of ours is shorter, which bounds how many can fit. */
const MIN_ROW_CHARS = 50;
/** Of `missing_days` and `warnings`. */
const METADATA_ITEMS = 31;
const CARRIED_OUT = 'The call was carried out in full.';
const CURSOR_STAND_IN = 'x'.repeat(64);

export interface ToolSuccess extends Success {
  metadata: Success['metadata'] & { truncated?: true; next_cursor?: string };
}

export interface Room {
  limit: number;
  /** The characters that an answer takes up as the surface sends it. */
  sizeOf(answer: ToolSuccess): number;
}

export function rowsThatCouldFit(limit: number): number {
  return Math.ceil(limit / MIN_ROW_CHARS);
}

/** A cursor made for the whole page would skip the rows that were cut from it. */
function withoutCursor(data: unknown): unknown {
  return typeof data === 'object' && data !== null && 'next_cursor' in data ? { ...data, next_cursor: null } : data;
}

/** The result as it is, if it fits. Otherwise as much of it as does, with what is missing and how to get that. */
export async function fit(operation: Operation, result: Result, room: Room): Promise<ToolSuccess> {
  const fits = (answer: ToolSuccess): boolean => room.sizeOf(answer) < room.limit;
  const whole = success(result);
  if (fits(whole)) return whole;

  const textLength = Math.max(300, Math.floor(room.limit / 60));
  const why = `To stay under ${plural(room.limit, 'character')}`;
  const metadata = cutLists(clipTexts(whole.metadata, textLength).value, METADATA_ITEMS, 'metadata');

  function answerWith(given: unknown, note?: string, cursor?: string | null): ToolSuccess {
    const { value: data, clipped } = clipTexts(given, textLength);
    const notes = [
      note,
      clipped > 0 && `${why}, the end of ${plural(clipped, 'long text')} is replaced by …. Ask for less to see it.`,
      metadata.leftOut && `${why}, this leaves out ${metadata.leftOut}.`,
    ].filter((text) => typeof text === 'string' && text !== '') as string[];
    const warnings = [...(metadata.data.warnings ?? []), ...notes];
    const rest = { ...metadata.data, warnings, truncated: true as const, ...(cursor && { next_cursor: cursor }) };
    return { ...whole, data, metadata: rest };
  }

  async function shorterPage(paging: NonNullable<Result['paging']>): Promise<ToolSuccess | undefined> {
    function toAnswer({ data, cursor }: Page, rows: number): ToolSuccess {
      if (cursor === null) return answerWith(data);
      const total = paging.totalRows === undefined ? '' : ` of ${paging.totalRows.toLocaleString('en-US')}`;
      const note =
        `${why}, this page holds only ${plural(rows, 'row')}${total}. Any totals cover all rows. ` +
        'For the next page, call again with the same arguments and cursor set to metadata.next_cursor.';
      return answerWith(data, note, cursor);
    }
    // Found on the rows at hand, so that usually one more query is enough: the one that makes the cursor.
    const estimate = largestPassing(room.limit, (rows) =>
      fits(toAnswer({ data: cutLists(result.data, rows).data, cursor: CURSOR_STAND_IN }, rows)),
    );
    for (let rows = estimate; rows > 0; rows = Math.floor(rows * 0.9)) {
      const answer = toAnswer(await paging.first(rows), rows);
      if (fits(answer)) return answer;
    }
    return undefined;
  }

  function fewerRows(): ToolSuccess | undefined {
    const { overflow } = operation;
    const advice =
      overflow?.advice ?? `${operation.changes ? `${CARRIED_OUT} ` : ''}To see the rest, ask for less at a time.`;
    function keeping(count: number): ToolSuccess {
      const { data, leftOut } = overflow?.cut?.(result.data, count) ?? cutLists(result.data, count);
      return answerWith(withoutCursor(data), `${why}, this leaves out ${leftOut}. ${advice}`);
    }
    const answer = keeping(largestPassing(room.limit, (count) => fits(keeping(count))));
    return fits(answer) ? answer : undefined;
  }

  const clippedOnly = answerWith(result.data);
  const answer = fits(clippedOnly) ? clippedOnly : result.paging ? await shorterPage(result.paging) : fewerRows();
  if (answer) return answer;

  const tooLarge = `Even the shortest answer is over ${plural(room.limit, 'character')} (HOURBRIDGE_TOOL_RESULT_CHARS).`;
  // A failure would invite the assistant to make the change a second time.
  if (operation.changes) return answerWith(null, `${CARRIED_OUT} ${tooLarge}`);
  throw new AppError('PAYLOAD_TOO_LARGE', `${tooLarge} Ask for less, or raise the limit.`);
}
