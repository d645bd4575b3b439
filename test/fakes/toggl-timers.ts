import type { FakeReply, FakeRequest } from './http.js';
import { localTime, TAGS, WORKSPACE_ID, type FakeEntry, type FakeUser } from './toggl-data.js';
import type { FakeToggl } from './toggl.js';

const utc = (unix: number) => `${new Date(unix * 1000).toISOString().slice(0, 19)}Z`;

export const isStart = ({ method, path }: FakeRequest) => method === 'POST' && /v9\/.*\/time_entries$/.test(path);
export const isStop = ({ path }: FakeRequest) => path.endsWith('/stop');

/** An entry as the Track API and webhooks write it. */
export function trackJson(entry: FakeEntry, workspaceId = WORKSPACE_ID) {
  const { id, userId, seconds, start, tagIds } = entry;
  return {
    id,
    workspace_id: workspaceId,
    wid: workspaceId,
    user_id: userId,
    uid: userId,
    project_id: entry.projectId,
    task_id: null,
    description: entry.description || null,
    billable: entry.billable,
    start: utc(start),
    stop: seconds === null ? null : utc(start + seconds),
    // Both ways of saying "running" are in use.
    duration: seconds ?? (id % 2 === 0 ? -1 : -start),
    duronly: true,
    tags: tagIds.length > 0 ? TAGS.filter((tag) => tagIds.includes(tag.id)).map(({ name }) => name) : null,
    tag_ids: tagIds.length > 0 ? tagIds : null,
    at: localTime(entry.at, 'UTC'),
    server_deleted_at: null as string | null,
  };
}

/** Teaches a fake Toggl to start, stop and show timers. */
export function addTimers(toggl: FakeToggl, now: () => number = Date.now) {
  const runningOf = (userId: number) =>
    [...toggl.entries.values()].find((entry) => entry.userId === userId && entry.seconds === null);
  const stop = ({ id, start }: FakeEntry) => toggl.edit(id, { seconds: Math.max(0, Math.floor(now() / 1000) - start) });

  function start(body: any, user: FakeUser): FakeReply {
    if (body?.workspace_id !== WORKSPACE_ID) return { status: 400, json: 'Workspace id is required' };
    if (!body.created_with) return { status: 400, json: 'created_with needs to be provided a valid value' };
    if (!/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/.test(body.start)) return { status: 400, json: 'Invalid start time' };
    if (!(body.duration < 0)) return { status: 400, json: 'Stop and duration mismatch' };
    if (body.description?.length > 3000) return { status: 400, json: 'Maximum length for description exceeded' };
    const running = runningOf(user.id);
    if (running) stop(running);
    return {
      json: trackJson(toggl.add({ user: user.id, start: body.start, seconds: null, description: body.description })),
    };
  }

  toggl.extend((request, user) => {
    if (isStart(request)) return start(request.json, user);
    const [, id] = /^\/api\/v9\/(?:me|workspaces\/\d+)\/time_entries\/(\w+)/.exec(request.path) ?? [];
    if (!id) return undefined;
    const entry = id === 'current' ? runningOf(user.id) : toggl.entries.get(Number(id));
    if (id === 'current') return { json: entry ? trackJson(entry) : null };
    if (!entry || (entry.userId !== user.id && !user.admin)) return { status: 404, json: 'Time entry not found' };
    if (request.method === 'GET') return { json: trackJson(entry) };
    if (request.method !== 'PATCH' || !isStop(request)) return undefined;
    return entry.seconds === null
      ? { json: trackJson(stop(entry)) }
      : { status: 409, json: 'Time entry already stopped' };
  });

  return { runningOf };
}
