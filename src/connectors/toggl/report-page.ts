import { z } from 'zod';
import type { Range } from '../../core/days.js';
import type { Entry } from '../../core/entries.js';
import type { Call, Client } from '../client.js';
import { fetchNames } from './names.js';

export const PAGE_SIZE = 1000;

const text = z.string().nullish();
const timestamp = z.string().regex(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/);

const reportRow = z.object({
  user_id: z.number(),
  username: text,
  email: text,
  description: text,
  billable: z.boolean().nullish(),
  project_id: z.number().nullish(),
  project_name: text,
  client_name: text,
  tag_ids: z.array(z.number()).nullish(),
  tag_names: z.array(z.string()).nullish(),
  time_entries: z.array(z.object({ id: z.number(), seconds: z.int(), start: timestamp, stop: text, at: text })),
});
const reportReply = z.array(reportRow).nullable();

export type ReportRow = z.output<typeof reportRow>;

export interface ReportPage {
  rows: ReportRow[];
  /** Undefined on the last page. */
  nextRowNumber: number | undefined;
}

export interface ReportPages {
  fetch(window: Range, firstRowNumber: number | undefined, entryIds?: number[]): Promise<ReportPage>;
  toEntries(rows: ReportRow[]): Promise<Entry[]>;
}

const present = (value: string | null | undefined): string | null => (value === '' ? null : (value ?? null));
const unixSeconds = (time: string | null | undefined): number => Math.floor(Date.parse(time ?? '') / 1000) || 0;
const lacksTagNames = (row: ReportRow): boolean => (row.tag_ids?.length ?? 0) > (row.tag_names?.length ?? 0);

export function reportPages(client: Client, workspaceId: number, call: Call): ReportPages {
  let projects: Awaited<ReturnType<typeof fetchNames>> | undefined;
  let tags: typeof projects;

  function toEntries(row: ReportRow): Entry[] {
    const listed = row.project_id ? projects?.get(row.project_id) : undefined;
    const person = { id: row.user_id, email: present(row.email), name: present(row.username) };
    const project = row.project_id
      ? {
          id: row.project_id,
          name: present(row.project_name) ?? listed?.name ?? null,
          client: present(row.client_name) ?? listed?.client_name ?? null,
        }
      : null;
    const tagNames = lacksTagNames(row) ? row.tag_ids?.map((id) => tags?.get(id)?.name ?? `Tag ${id}`) : row.tag_names;
    // A running timer has no stop, or a negative duration.
    return row.time_entries
      .filter(({ stop, seconds }) => stop && seconds >= 0)
      .map(({ id, seconds, start, stop, at }) => ({
        id,
        day: start.slice(0, 10),
        person,
        description: row.description ?? '',
        seconds,
        start,
        stop: stop ?? null,
        startedAt: unixSeconds(start),
        updatedAt: unixSeconds(at),
        billable: row.billable ?? false,
        project,
        tags: tagNames ?? [],
      }));
  }

  return {
    async fetch(window, firstRowNumber, entryIds) {
      const { body, headers } = await client.request({
        ...call,
        method: 'POST',
        path: `/reports/api/v3/workspace/${workspaceId}/search/time_entries`,
        json: {
          start_date: window.start,
          end_date: window.end,
          page_size: PAGE_SIZE,
          // Sending `first_id` or `first_timestamp` back as well is known to end the results early.
          first_row_number: firstRowNumber,
          time_entry_ids: entryIds,
          order_by: 'date',
          order_dir: 'ASC',
          grouped: false,
          enrich_response: true,
          hide_amounts: true,
          // Left out, these follow the token owner's preferences.
          rounding: 0,
          rounding_minutes: 0,
        },
        schema: reportReply,
      });
      const next = headers['x-next-row-number'];
      return { rows: body ?? [], nextRowNumber: next ? Number(next) : undefined };
    },

    async toEntries(rows) {
      if (rows.some((row) => row.project_id && !row.project_name)) {
        projects ??= await fetchNames(client, workspaceId, 'projects', call);
      }
      if (rows.some(lacksTagNames)) tags ??= await fetchNames(client, workspaceId, 'tags', call);
      return rows.flatMap(toEntries);
    },
  };
}
