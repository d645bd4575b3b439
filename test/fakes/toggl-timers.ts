import type { FakeReply, FakeRequest } from './http.js';
import { localTime, PROJECTS, TAGS, WORKSPACE_ID, type FakeEntry, type FakeUser } from './toggl-data.js';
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

export interface FakeTask {
  id: number;
  name: string;
  project_id: number;
  active: boolean;
}

/** Fewer than are asked for, since the real ceiling is not documented. */
const TASKS_PER_PAGE = 50;

/** Teaches a fake Toggl to start, stop and show timers, with projects, tasks, tags and required fields. */
export function addTimers(toggl: FakeToggl, now: () => number = Date.now) {
  const tasks: FakeTask[] = [];
  const required = new Set<'project' | 'task' | 'tag'>();
  /** The task and the tags' names of the entries that were started here. Unknown names become tags. */
  const started = new Map<number, { task_id: number | null; tags: string[] | null }>();

  const show = (entry: FakeEntry) => ({ ...trackJson(entry), ...started.get(entry.id) });
  const runningOf = (userId: number) =>
    [...toggl.entries.values()].find((entry) => entry.userId === userId && entry.seconds === null);
  const stop = ({ id, start }: FakeEntry) => toggl.edit(id, { seconds: Math.max(0, Math.floor(now() / 1000) - start) });

  /** Required fields are not checked here, only when the timer is stopped. */
  function start(body: any, user: FakeUser): FakeReply {
    if (body?.workspace_id !== WORKSPACE_ID) return { status: 400, json: 'Workspace id is required' };
    if (!body.created_with) return { status: 400, json: 'created_with needs to be provided a valid value' };
    if (!/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/.test(body.start)) return { status: 400, json: 'Invalid start time' };
    if (!(body.duration < 0)) return { status: 400, json: 'Stop and duration mismatch' };
    if (body.description?.length > 3000) return { status: 400, json: 'Maximum length for description exceeded' };
    const { project_id: projectId = null, task_id: taskId = null, tags = null, description } = body;
    if (projectId !== null && !PROJECTS.some(({ id, active }) => id === projectId && active)) {
      return { status: 400, json: 'User cannot access the selected project' };
    }
    if (taskId !== null && !tasks.some((task) => task.id === taskId && task.project_id === projectId && task.active)) {
      return { status: 400, json: 'The task is not an active one of the project' };
    }
    const running = runningOf(user.id);
    if (running) stop(running);
    const tagIds = TAGS.filter(({ name }) => tags?.includes(name)).map(({ id }) => id);
    const entry = toggl.add({ user: user.id, start: body.start, seconds: null, description, projectId, tagIds });
    started.set(entry.id, { task_id: taskId, tags });
    return { json: show(entry) };
  }

  function stopIfComplete(entry: FakeEntry): FakeReply {
    if (entry.seconds !== null) return { status: 409, json: 'Time entry already stopped' };
    const { project_id: project, task_id: task, tags: tag } = show(entry);
    const isComplete = [...required].every((name) => ({ project, task, tag })[name] !== null);
    return isComplete ? { json: show(stop(entry)) } : { status: 400, json: 'The entry lacks a required field' };
  }

  function listTasks({ search = '', active, page = '1' }: FakeRequest['query']): FakeReply {
    const all = tasks.filter(
      (task) => (task.active || active === 'both') && task.name.toLowerCase().includes(search.toLowerCase()),
    );
    const data = all.slice((Number(page) - 1) * TASKS_PER_PAGE).slice(0, TASKS_PER_PAGE);
    return {
      json: { data: data.length > 0 ? data : null, page: +page, per_page: TASKS_PER_PAGE, total_count: all.length },
    };
  }

  toggl.extend((request, user) => {
    const workspace = `/api/v9/workspaces/${WORKSPACE_ID}`;
    if (isStart(request)) return start(request.json, user);
    if (request.path === `${workspace}/tasks`) return listTasks(request.query);
    if (request.path === workspace && required.size > 0) {
      const flags = ['project', 'task', 'tag'].map((name) => [`${name}_present`, required.has(name as 'tag')]);
      const rules = { time_entry_constraints_enabled: true, description_present: true, ...Object.fromEntries(flags) };
      return { json: { id: WORKSPACE_ID, name: 'Example workspace', api_token: user.token, te_constraints: rules } };
    }
    const [, id] = /^\/api\/v9\/(?:me|workspaces\/\d+)\/time_entries\/(\w+)/.exec(request.path) ?? [];
    if (!id) return undefined;
    const entry = id === 'current' ? runningOf(user.id) : toggl.entries.get(Number(id));
    if (id === 'current') return { json: entry ? show(entry) : null };
    if (!entry || (entry.userId !== user.id && !user.admin)) return { status: 404, json: 'Time entry not found' };
    if (request.method === 'GET') return { json: show(entry) };
    return request.method === 'PATCH' && isStop(request) ? stopIfComplete(entry) : undefined;
  });

  return {
    runningOf,
    /** What the workspace requires of every entry. It may be changed while the fake runs. */
    required,
    addTask: (name: string, projectId: number) => {
      tasks.push({ id: 7001 + tasks.length, name, project_id: projectId, active: true });
      return tasks.at(-1)!;
    },
  };
}
