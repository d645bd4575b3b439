import { z } from 'zod';
import type { Call } from '../client.js';
import type { TodoistClient } from './client.js';
import { unlessRefused } from './refusals.js';
import { anyId, orNull } from './shapes.js';

export const MAX_MAPPED_IDS = 100;

const mappingsReply = z.array(z.object({ old_id: orNull(anyId), new_id: orNull(anyId) }));

/** Undefined for an id that is unknown, malformed (400), someone else's (403) or deleted (200, with a flag). */
export async function findById<T extends { is_deleted: boolean }>(
  client: TodoistClient,
  path: string,
  schema: z.ZodType<T>,
  call: Call,
): Promise<T | undefined> {
  const found = await client.get(path, {}, schema, call).catch(unlessRefused('missing', 'invalid', 'plan'));
  return found?.is_deleted ? undefined : found;
}

/** The new id of each old task id that has one. */
export async function mapOldIds(client: TodoistClient, oldIds: string[], call: Call): Promise<Map<string, string>> {
  const pairs = await client
    .get(`/id_mappings/tasks/${oldIds.join(',')}`, {}, mappingsReply, call)
    .catch(unlessRefused('missing', 'invalid'));
  if (pairs || oldIds.length === 1) {
    return new Map(pairs?.flatMap(({ old_id: from, new_id: to }) => (from && to ? [[from, to] as const] : [])));
  }
  // One number that is no id must not cost the others theirs.
  const half = oldIds.length >> 1;
  const first = await mapOldIds(client, oldIds.slice(0, half), call);
  return new Map([...first, ...(await mapOldIds(client, oldIds.slice(half), call))]);
}
