import { z } from 'zod';
import { eachDay, type Day, type Range } from '../../core/days.js';
import type { Entry } from '../../core/entries.js';
import { dateOf, type Call, type Client } from '../client.js';
import type { ReportPages } from './report-page.js';
import { keptChanging } from './whole-days.js';

// Requests that say whether days have changed without reading them. Toggl's specification has them, but no recording
// does, so each reply is held to what it should look like.

/** The most days that Toggl takes in one report. */
export const MAX_WINDOW_DAYS = 366;

/** The reply is not what the specification promises, so it proves nothing. */
export class UnusableProbe extends Error {}

export interface ChangePage {
  /** The latest change first. */
  entries: Entry[];
  isLast: boolean;
  /** When Toggl answered, by its own clock. */
  date: number | undefined;
}

/** Each page starts this share of a page early, so that deletions during paging cannot pull a row out of reach. */
const OVERLAP = 1 / 20;

export async function* readLatestChanges(pages: ReportPages, window: Range): AsyncGenerator<ChangePage> {
  const seen = new Set<number>();
  for (let firstRowNumber: number | undefined; ;) {
    const { rows, nextRowNumber, date } = await pages.fetch(window, { firstRowNumber, latestChangeFirst: true });
    const entries = await pages.toEntries(rows);
    const isLast = nextRowNumber === undefined;
    // One page that holds everything needs no order.
    if (isLast && firstRowNumber === undefined) {
      yield { entries, isLast, date };
      return;
    }

    if (
      entries.some(({ updatedAt }, index) => updatedAt === 0 || updatedAt > (entries[index - 1]?.updatedAt ?? Infinity))
    ) {
      throw new UnusableProbe('Toggl did not order the entries by their last change.');
    }
    if (firstRowNumber !== undefined && !seen.has(entries[0]?.id ?? 0)) throw keptChanging();
    for (const { id } of entries) seen.add(id);
    yield { entries, isLast, date };
    if (isLast) return;
    firstRowNumber = nextRowNumber - Math.ceil(rows.length * OVERLAP);
  }
}

const totalsReply = z.object({
  resolution: z.literal('day').nullish(),
  graph: z.array(
    z.object({ seconds: z.number().nullish(), billable_amount_in_cents: z.number().nullish().catch(null) }),
  ),
});

export interface DailyTotals {
  seconds: Map<Day, number>;
  /** The billable amounts, in whatever currencies. */
  cents: Map<Day, number>;
  /** When Toggl answered, by its own clock. */
  date: number | undefined;
}

/** The graph's buckets have no dates, only positions. */
export async function fetchDailyTotals(
  client: Client,
  workspaceId: number,
  window: Range,
  call: Call,
): Promise<DailyTotals> {
  const { body, headers } = await client.request({
    ...call,
    method: 'POST',
    path: `/reports/api/v3/workspace/${workspaceId}/search/time_entries/totals`,
    json: {
      start_date: window.start,
      end_date: window.end,
      with_graph: true,
      granularity: 'day',
      resolution: 'day',
      rounding: 0,
      rounding_minutes: 0,
    },
    // A reply of another shape would come again, so it is not worth the client's retries.
    schema: z.custom((value) => typeof value === 'object'),
  });
  const days = eachDay(window);
  const graph = totalsReply.safeParse(body).data?.graph;
  if (graph?.length !== days.length) throw new UnusableProbe('Toggl did not give one total for each day.');
  const byDay = (field: keyof (typeof graph)[number]): Map<Day, number> =>
    new Map(days.map((day, index) => [day, graph[index]?.[field] ?? 0]));
  return { seconds: byDay('seconds'), cents: byDay('billable_amount_in_cents'), date: dateOf({ headers }) };
}

/** The earliest day of the window that has an entry. */
export async function fetchFirstDay(pages: ReportPages, window: Range): Promise<Day | undefined> {
  // Rows come in the order of instants, and a later one may still be on an earlier day in its author's zone.
  const { rows } = await pages.fetch(window, { size: 50 });
  return rows.flatMap((row) => row.time_entries.map(({ start }) => start.slice(0, 10))).sort()[0];
}
