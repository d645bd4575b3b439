import { z } from 'zod';
import { isoSeconds, SECOND } from '../../core/clock.js';
import { UNKNOWN_PERSON } from '../../core/entries.js';
import { MAIN_BUCKET, type Call, type Client } from '../client.js';
import { PERSONAL_BUCKET } from './client.js';

/** In milliseconds. The bounds keep every day that follows from it a four-digit year. */
export const instant = z.iso
  .datetime({ offset: true })
  .transform((time) => Date.parse(time))
  .pipe(z.number().min(0).max(Date.UTC(2999, 0)));

const unixSeconds = instant.transform((ms) => Math.floor(ms / SECOND));

const isRunning = (duration: number | null | undefined): boolean => (duration ?? -1) < 0;

/** An entry as the Track API and webhooks give it: in UTC, and with only the ids of its author and project. */
export const trackedEntry = z
  .object({
    id: z.int(),
    workspace_id: z.int(),
    user_id: z.int().nullish(),
    description: z.string().nullish(),
    start: unixSeconds,
    stop: unixSeconds.nullish(),
    duration: z.int().nullish(),
    at: unixSeconds,
    billable: z.boolean().nullish(),
    task_id: z.int().nullish(),
    project_id: z.int().nullish(),
    tags: z.array(z.string()).nullish(),
    tag_ids: z.array(z.int()).nullish(),
  })
  .transform((entry) => ({
    id: entry.id,
    workspaceId: entry.workspace_id,
    userId: entry.user_id ?? UNKNOWN_PERSON.id,
    description: entry.description ?? '',
    startedAt: entry.start,
    stoppedAt: isRunning(entry.duration) ? null : (entry.stop ?? null),
    /** Null while the timer runs. A finished entry may lack a stop, but never this. */
    seconds: isRunning(entry.duration) ? null : (entry.duration ?? null),
    updatedAt: entry.at,
    billable: entry.billable ?? false,
    taskId: entry.task_id ?? null,
    projectId: entry.project_id ?? null,
    tags: entry.tags ?? [],
    tagIds: entry.tag_ids ?? [],
  }));

export type TrackedEntry = z.output<typeof trackedEntry>;

/** The token owner's, in whichever workspace it runs. */
export async function fetchRunningEntry(client: Client, call: Call): Promise<TrackedEntry | null> {
  const path = '/api/v9/me/time_entries/current';
  return (await client.request({ ...call, path, schema: trackedEntry.nullable(), bucket: PERSONAL_BUCKET })).body;
}

export type NewEntry = Pick<TrackedEntry, 'workspaceId' | 'description' | 'projectId' | 'taskId' | 'tags'>;

/** Toggl has no idempotency key, so a lost reply throws `UnknownOutcome`. It creates the tags that it lacks. */
export async function startEntry(
  client: Client,
  { workspaceId, description, projectId, taskId, tags, now }: NewEntry & { now: number },
  call: Call,
): Promise<TrackedEntry> {
  const { body } = await client.request({
    ...call,
    method: 'POST',
    path: `/api/v9/workspaces/${workspaceId}/time_entries`,
    json: {
      workspace_id: workspaceId,
      created_with: 'hourbridge',
      description,
      start: isoSeconds(now),
      duration: -1,
      ...(projectId !== null && { project_id: projectId }),
      ...(taskId !== null && { task_id: taskId }),
      ...(tags.length > 0 && { tags }),
    },
    schema: trackedEntry,
    repeatable: false,
  });
  return body;
}

/** The stopped entry, also when it had been stopped already. Undefined when it has been deleted. */
export async function stopEntry(
  client: Client,
  { id, workspaceId }: TrackedEntry,
  ourWorkspaceId: number,
  call: Call,
): Promise<TrackedEntry | undefined> {
  const schema = trackedEntry.optional();
  const { status, body } = await client.request({
    ...call,
    method: 'PATCH',
    path: `/api/v9/workspaces/${workspaceId}/time_entries/${id}/stop`,
    schema,
    accept: [404, 409],
    // Another workspace may be another organization's, whose quota says nothing of ours.
    bucket: workspaceId === ourWorkspaceId ? MAIN_BUCKET : `workspace-${workspaceId}`,
  });
  if (body || status === 404) return body;
  // A 409 is also what a retry gets when the first try worked and its reply was lost.
  const path = `/api/v9/me/time_entries/${id}`;
  return (await client.request({ ...call, path, schema, accept: [404], bucket: PERSONAL_BUCKET })).body;
}
