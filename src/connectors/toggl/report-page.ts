import { z } from 'zod';
import type { Range } from '../../core/days.js';
import { UNKNOWN_PERSON, type Entry } from '../../core/entries.js';
import { toCurrency } from '../../core/money.js';
import { dateOf, type Call, type Client } from '../client.js';
import { fetchNames, type Names } from './names.js';
import { learnTags } from './tags.js';

export const PAGE_SIZE = 1000;

const text = z.string().nullish();
const timestamp = z.string().regex(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/);

const reportRow = z.object({
  user_id: z.number().nullish(),
  username: text,
  email: text,
  description: text,
  billable: z.boolean().nullish(),
  billable_amount_in_cents: z.number().nullish(),
  hourly_rate_in_cents: z.number().nullish(),
  currency: text,
  project_id: z.number().nullish(),
  project_name: text,
  client_name: text,
  task_id: z.number().nullish(),
  task_name: text,
  tag_ids: z.array(z.number()).nullish(),
  tag_names: z.array(z.string()).nullish(),
  time_entries: z.array(
    z.object({ id: z.number(), seconds: z.int().nullish(), start: timestamp, stop: text, at: text }),
  ),
});
const reportReply = z.array(reportRow).nullable();

export type ReportRow = z.output<typeof reportRow>;

export interface ReportPage {
  rows: ReportRow[];
  /** Undefined on the last page. */
  nextRowNumber: number | undefined;
  /** When Toggl answered, by its own clock. */
  date: number | undefined;
}

export interface PageRequest {
  firstRowNumber?: number | undefined;
  entryIds?: number[];
  size?: number;
  /** Instead of oldest first. */
  latestChangeFirst?: boolean;
}

/** What the replies teach, kept from one read to the next. */
export interface PageMemory {
  tags(): ReadonlyMap<number, string>;
  saveTags(tags: ReadonlyMap<number, string>): void;
  /** Toggl documents no ceiling, and says in a header which size it used. */
  notePageSize(size: number): void;
}

export interface ReportPages {
  fetch(window: Range, request?: PageRequest): Promise<ReportPage>;
  toEntries(rows: ReportRow[]): Promise<Entry[]>;
}

const present = (value: string | null | undefined): string | null => (value === '' ? null : (value ?? null));
const unixSeconds = (time: string | null | undefined): number => Math.floor(Date.parse(time ?? '') / 1000) || 0;

/** The amount is the row's, so it says nothing of one entry in a row of several. Zero with no rate is no amount. */
function amountOf(row: ReportRow): Entry['amount'] {
  const { billable_amount_in_cents: cents, hourly_rate_in_cents: rate, billable } = row;
  if (typeof cents !== 'number' || (cents === 0 && !(billable && typeof rate === 'number'))) return null;
  return row.time_entries.length > 1 ? undefined : { cents: Math.round(cents), currency: toCurrency(row.currency) };
}

export function reportPages(client: Client, workspaceId: number, call: Call, memory: PageMemory): ReportPages {
  let projects: Names | undefined;
  let tasks: Names | undefined;
  let hasListedTags = false;

  async function nameTags(rows: ReportRow[]): Promise<ReadonlyMap<number, string>> {
    const learnt = learnTags(memory.tags(), rows);
    if (learnt) memory.saveTags(learnt);
    else if (!hasListedTags) {
      const listed = await fetchNames(client, workspaceId, 'tags', call);
      memory.saveTags(new Map(Array.from(listed, ([id, { name }]) => [id, name])));
      hasListedTags = true;
    }
    return memory.tags();
  }

  function toEntries(row: ReportRow, tags: ReadonlyMap<number, string>): Entry[] {
    const listed = row.project_id ? projects?.get(row.project_id) : undefined;
    const person = row.user_id
      ? { id: row.user_id, email: present(row.email), name: present(row.username) }
      : UNKNOWN_PERSON;
    const project = row.project_id
      ? {
          id: row.project_id,
          name: present(row.project_name) ?? listed?.name ?? null,
          client: present(row.client_name) ?? listed?.client_name ?? null,
        }
      : null;
    const tagIds = row.tag_ids ?? [];
    const isNamed = tagIds.length > 0 && tagIds.every((id) => tags.has(id));
    const names = (row.tag_names?.length ?? 0) >= tagIds.length ? row.tag_names : undefined;
    // A running timer has a negative duration, or none. A finished entry may lack its stop.
    return row.time_entries.flatMap(({ id, seconds, start, stop, at }) =>
      typeof seconds !== 'number' || seconds < 0
        ? []
        : {
            id,
            day: start.slice(0, 10),
            person,
            description: row.description ?? '',
            seconds,
            start,
            stop: present(stop),
            startedAt: unixSeconds(start),
            updatedAt: unixSeconds(at),
            billable: row.billable ?? false,
            amount: amountOf(row),
            project,
            task: row.task_id
              ? { id: row.task_id, name: present(row.task_name) ?? tasks?.get(row.task_id)?.name ?? null }
              : undefined,
            tags: names ?? tagIds.map((tagId) => tags.get(tagId) ?? `Tag ${tagId}`),
            tagIds: isNamed ? tagIds : undefined,
          },
    );
  }

  return {
    async fetch(window, { firstRowNumber, entryIds, size = PAGE_SIZE, latestChangeFirst } = {}) {
      const { body, headers } = await client.request({
        ...call,
        method: 'POST',
        path: `/reports/api/v3/workspace/${workspaceId}/search/time_entries`,
        json: {
          start_date: window.start,
          end_date: window.end,
          page_size: size,
          // Sending `first_id` or `first_timestamp` back as well is known to end the results early.
          first_row_number: firstRowNumber,
          time_entry_ids: entryIds,
          order_by: latestChangeFirst ? 'last_update' : 'date',
          order_dir: latestChangeFirst ? 'DESC' : 'ASC',
          grouped: false,
          enrich_response: true,
          // Left out, these follow the token owner's preferences.
          rounding: 0,
          rounding_minutes: 0,
        },
        schema: reportReply,
      });
      const next = headers['x-next-row-number'];
      const used = Number(headers['x-page-size']);
      if (size === PAGE_SIZE && used > 0) memory.notePageSize(Math.min(used, PAGE_SIZE));
      return { rows: body ?? [], nextRowNumber: next ? Number(next) : undefined, date: dateOf({ headers }) };
    },

    async toEntries(rows) {
      if (rows.some((row) => row.project_id && !row.project_name)) {
        projects ??= await fetchNames(client, workspaceId, 'projects', call);
      }
      if (rows.some((row) => row.task_id && !row.task_name))
        tasks ??= await fetchNames(client, workspaceId, 'tasks', call);
      const tags = await nameTags(rows);
      return rows.flatMap((row) => toEntries(row, tags));
    },
  };
}
