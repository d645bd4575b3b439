import { z } from 'zod';
import { AppError } from '../../core/errors.js';
import type { Call, Client } from '../client.js';
import { optionalText } from './account.js';

/** The most that Toggl gives of projects at a time. It names no limit for tasks. */
const PAGE_SIZE = 200;
/** A list longer than this would use up much of an hour's quota. */
const MAX_PAGES = 10;
const REQUIRABLE = ['project', 'task', 'tag'] as const;

/** A description can be required too, but our timers always have one. */
export type RequiredField = (typeof REQUIRABLE)[number];

export interface ListedProject {
  id: number;
  name: string;
  client: string | null;
}

export interface ListedTask {
  id: number;
  name: string;
  projectId: number;
}

const workspaceReply = z.object({ te_constraints: z.record(z.string(), z.unknown()).nullish() });
const projectsReply = z.array(z.object({ id: z.number(), name: z.string(), client_name: optionalText })).nullable();
const tasksReply = z.object({
  data: z.array(z.object({ id: z.number(), name: z.string(), project_id: z.number() })).nullish(),
  total_count: z.number(),
});

/** What the workspace demands of every entry. Toggl starts a timer without it, and then will not stop that timer. */
export async function fetchRequiredFields(client: Client, workspaceId: number, call: Call): Promise<RequiredField[]> {
  const { body } = await client.request({ ...call, path: `/api/v9/workspaces/${workspaceId}`, schema: workspaceReply });
  const rules = body.te_constraints ?? {};
  return rules.time_entry_constraints_enabled === true ? REQUIRABLE.filter((name) => rules[`${name}_present`]) : [];
}

async function readPages<T>(
  what: string,
  readPage: (page: number, count: number) => Promise<{ items: T[]; isLast: boolean }>,
): Promise<T[]> {
  const all: T[] = [];
  for (let page = 1; page <= MAX_PAGES; page++) {
    const { items, isLast } = await readPage(page, all.length);
    all.push(...items);
    if (isLast || items.length === 0) return all;
  }
  throw new AppError('INVALID_PARAMS', `Toggl has too many ${what} to search within its quota.`);
}

/** The active projects that the token may see. */
export function fetchProjects(client: Client, workspaceId: number, call: Call): Promise<ListedProject[]> {
  return readPages('projects', async (page) => {
    const { body } = await client.request({
      ...call,
      path: `/api/v9/workspaces/${workspaceId}/projects`,
      query: { active: true, page, per_page: PAGE_SIZE },
      schema: projectsReply,
    });
    const items = (body ?? []).map(({ id, name, client_name }) => ({ id, name, client: client_name }));
    return { items, isLast: items.length < PAGE_SIZE };
  });
}

/** The active tasks whose name holds `search`, or all of them. A plan without tasks is refused. */
export function fetchTasks(
  client: Client,
  workspaceId: number,
  search: string | undefined,
  call: Call,
): Promise<ListedTask[]> {
  return readPages('tasks', async (page, count) => {
    const { body } = await client.request({
      ...call,
      path: `/api/v9/workspaces/${workspaceId}/tasks`,
      query: { active: true, search, page, per_page: PAGE_SIZE },
      schema: tasksReply,
    });
    const items = (body.data ?? []).map(({ id, name, project_id: projectId }) => ({ id, name, projectId }));
    return { items, isLast: count + items.length >= body.total_count };
  });
}
