import { z } from 'zod';
import type { Call, Client } from '../client.js';
import { optionalText } from './account.js';

/** The most that Toggl gives of projects at a time. */
const PAGE_SIZE = 200;

const namedList = z
  .array(z.object({ id: z.number(), name: z.string(), client_name: optionalText, server_deleted_at: optionalText }))
  .nullable();
/** Tasks alone come in an envelope. */
const namedReply = z.union([
  namedList.transform((data) => ({ data, per_page: PAGE_SIZE })),
  z.object({ data: namedList, per_page: z.number().positive().catch(PAGE_SIZE) }),
]);

export type NameKind = 'projects' | 'tags' | 'tasks';

export type Names = Map<number, { name: string; client_name: string | null; server_deleted_at: string | null }>;

/** Archived ones too. With `since`, in Unix seconds, only those that have changed or been deleted since then. */
export async function fetchNames(
  client: Client,
  workspaceId: number,
  kind: NameKind,
  call: Call,
  since?: number,
): Promise<Names> {
  const names: Names = new Map();
  for (let page = 1; ; page++) {
    const { body } = await client.request({
      ...call,
      path: `/api/v9/workspaces/${workspaceId}/${kind}`,
      query: { page, per_page: PAGE_SIZE, since, ...(kind !== 'tags' && { active: 'both' }) },
      schema: namedReply.optional(),
      // Entries keep their tasks when the workspace leaves a paid plan, but the list is then refused.
      accept: kind === 'tasks' ? [402, 403, 404] : [],
    });
    const before = names.size;
    for (const { id, ...named } of body?.data ?? []) names.set(id, named);
    if (names.size - before < Math.min(PAGE_SIZE, body?.per_page ?? PAGE_SIZE)) return names;
  }
}
