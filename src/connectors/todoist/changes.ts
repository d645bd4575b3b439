import { z } from 'zod';
import type { Call } from '../client.js';
import type { TodoistClient } from './client.js';
import { unlessRefused } from './refusals.js';
import { personSchema, projectSchema, sectionSchema, taskSchema } from './shapes.js';

export const FROM_SCRATCH = '*';
const syncReply = z.object({ sync_token: z.string(), full_sync: z.boolean().default(false) });

const RESOURCE_TYPES = ['items', 'projects', 'sections', 'collaborators', 'user'];

const changesReply = syncReply.extend({
  items: z.array(taskSchema).default([]),
  projects: z.array(projectSchema).default([]),
  sections: z.array(sectionSchema).default([]),
  collaborators: z.array(personSchema).default([]),
  user: personSchema.optional().catch(undefined),
});
export type Changes = z.output<typeof changesReply>;

/** What has changed since a sync token, in the order to apply it. The first may be a full sync, asked for or not. */
export async function readChanges(client: TodoistClient, syncToken: string, call: Call): Promise<Changes[]> {
  const read = (token: string): Promise<Changes> => client.sync(token, RESOURCE_TYPES, changesReply, call);
  const resumed = syncToken === FROM_SCRATCH ? undefined : await read(syncToken).catch(unlessRefused('invalid'));
  const first = resumed ?? { ...(await read(FROM_SCRATCH)), full_sync: true };
  // A full sync may come from a stale snapshot.
  return first.full_sync ? [first, await read(first.sync_token)] : [first];
}

/** Every object of some resource types that only a sync can list. */
export async function readResources<T extends { id: string; is_deleted: boolean }>(
  client: TodoistClient,
  types: string[],
  item: z.ZodType<T>,
  call: Call,
): Promise<T[]> {
  const lists = z.object(Object.fromEntries(types.map((type) => [type, z.array(item).default([])])));
  const schema = z.intersection(
    syncReply,
    lists.transform((reply) => ({ rows: Object.values(reply).flat() })),
  );
  const full = await client.sync(FROM_SCRATCH, types, schema, call);
  const latest = await client.sync(full.sync_token, types, schema, call);
  const byId = new Map([...full.rows, ...latest.rows].map((row) => [row.id, row]));
  return [...byId.values()].filter((row) => !row.is_deleted);
}
