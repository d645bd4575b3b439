import { z } from 'zod';
import { isTimeZone } from '../../core/days.js';
import type { Member } from '../../core/entries.js';
import type { Call, Client } from '../client.js';
import { PERSONAL_BUCKET } from './client.js';

/** Toggl writes a missing text as null, as an empty string, or not at all. */
export const optionalText = z
  .string()
  .nullish()
  .transform((value) => (value === '' ? null : (value ?? null)));

const ADMIN_ROLE = /^((ws|org|workspace|organization)_)?admin$/;

const zone = optionalText.transform((value) => (value && isTimeZone(value) ? value : null));

// The reply also holds the API token. Naming the fields here is what keeps it out of logs and the database.
const profileReply = z
  .object({
    id: z.number(),
    email: optionalText,
    fullname: optionalText,
    timezone: zone,
    default_workspace_id: z.number().nullish(),
    beginning_of_week: z.int().min(0).max(6).catch(1),
  })
  .transform((me) => ({
    id: me.id,
    email: me.email,
    name: me.fullname,
    timeZone: me.timezone ?? 'UTC',
    weekStart: me.beginning_of_week,
    defaultWorkspaceId: me.default_workspace_id ?? null,
  }));

export type Profile = z.output<typeof profileReply>;

const usersReply = z.array(
  z.object({
    id: z.number(),
    email: optionalText,
    fullname: optionalText,
    is_active: z.boolean().nullish(),
    inactive: z.boolean().nullish(),
    // Both flags are deprecated in favour of the role.
    is_admin: z.boolean().nullish(),
    admin: z.boolean().nullish(),
    role: optionalText,
  }),
);

export async function fetchProfile(client: Client, call: Call = {}): Promise<Profile> {
  return (await client.request({ ...call, path: '/api/v9/me', schema: profileReply, bucket: PERSONAL_BUCKET })).body;
}

/** Deactivated members too. Undefined when Toggl will not show the list, as it may not to a non-admin. */
export async function fetchMembers(
  client: Client,
  workspaceId: number,
  call: Call = {},
): Promise<(Member & { admin: boolean })[] | undefined> {
  const path = `/api/v9/workspaces/${workspaceId}/users`;
  const { body } = await client.request({ ...call, path, schema: usersReply.optional(), accept: [403] });
  return body?.map((user) => ({
    id: user.id,
    email: user.email,
    name: user.fullname,
    active: user.inactive !== true && user.is_active !== false,
    timeZone: null,
    admin: user.is_admin === true || user.admin === true || ADMIN_ROLE.test(user.role ?? ''),
  }));
}

/** By user id. In this list `id` is the membership's, and the user's is `uid`. */
export async function fetchTimeZones(
  client: Client,
  workspaceId: number,
  call: Call = {},
): Promise<Map<number, string | null>> {
  const { body } = await client.request({
    ...call,
    path: `/api/v9/workspaces/${workspaceId}/workspace_users`,
    query: { includeIndirect: true },
    schema: z.array(z.object({ uid: z.number(), timezone: zone })).nullish(),
    accept: [403, 404],
  });
  return new Map(body?.map(({ uid, timezone }) => [uid, timezone]));
}

export async function fetchWorkspace(
  client: Client,
  workspaceId: number,
  call: Call = {},
): Promise<{ name: string | null; retentionDays: number | null }> {
  const schema = z.object({ name: optionalText, max_data_retention_days: z.number().nullish() });
  const { body } = await client.request({ ...call, path: `/api/v9/workspaces/${workspaceId}`, schema });
  return {
    name: body.name,
    retentionDays: (body.max_data_retention_days ?? 0) > 0 ? (body.max_data_retention_days ?? null) : null,
  };
}

export interface Workspace {
  id: number;
  name: string | null;
  /** Whether the token's owner is an admin there. Undefined if Toggl does not say. */
  admin: boolean | undefined;
}

export async function fetchWorkspaces(client: Client, call: Call = {}): Promise<Workspace[]> {
  const schema = z
    .array(z.object({ id: z.number(), name: optionalText, admin: z.boolean().nullish(), role: optionalText }))
    .nullish();
  const { body } = await client.request({ ...call, path: '/api/v9/me/workspaces', schema, bucket: PERSONAL_BUCKET });
  return (body ?? []).map(({ id, name, admin, role }) => ({
    id,
    name,
    admin: ADMIN_ROLE.test(role ?? '') || (admin ?? (role === null ? undefined : false)),
  }));
}
