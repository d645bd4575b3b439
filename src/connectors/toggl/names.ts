import { z } from 'zod';
import type { Call, Client } from '../client.js';
import { optionalText } from './account.js';

/** The most that Toggl gives of projects at a time. */
const PAGE_SIZE = 200;
const namedReply = z.array(z.object({ id: z.number(), name: z.string(), client_name: optionalText })).nullable();

type Names = Map<number, { name: string; client_name: string | null }>;

/** Projects, archived ones too, or tags. Needed only for report rows that come without their names. */
export async function fetchNames(
  client: Client,
  workspaceId: number,
  kind: 'projects' | 'tags',
  call: Call,
): Promise<Names> {
  const names: Names = new Map();
  for (let page = 1; ; page++) {
    const { body } = await client.request({
      ...call,
      path: `/api/v9/workspaces/${workspaceId}/${kind}`,
      query: { page, per_page: PAGE_SIZE, ...(kind === 'projects' && { active: 'both' }) },
      schema: namedReply,
    });
    const before = names.size;
    for (const { id, ...named } of body ?? []) names.set(id, named);
    if (names.size - before < PAGE_SIZE) return names;
  }
}
