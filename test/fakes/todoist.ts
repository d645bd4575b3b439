import type { Test } from 'tap';
import { startFakeServer, type FakeReply, type FakeRequest } from './http.js';
import { readDue } from './todoist-commands.js';
import { createAccount, OWNER, Refused, TODOIST_TOKEN, type Row } from './todoist-data.js';
import { notFound, restEndpoints, type RestOptions } from './todoist-rest.js';
import { syncArguments, syncEndpoint } from './todoist-sync.js';

export interface TodoistOptions extends RestOptions {
  now?: () => number;
  token?: string;
  /** The owner's zone in Todoist. */
  timeZone?: string;
  lang?: string;
}

/** Any field of a task, with shorter forms for some. Times are anything that `Date.parse` reads. */
export interface NewTask {
  [field: string]: unknown;
  content?: string;
  /** A day, a time, or words such as `every day`. */
  due?: string;
  deadline?: string;
  minutes?: number;
  /** Long ago by default, so that the task is open on any day of a test. */
  added?: string;
  completed?: string;
  /** The numeric id that it had in earlier API versions. */
  oldId?: string;
}

export type FakeTodoist = Awaited<ReturnType<typeof startTodoist>>;

/** Whether a request could change anything. */
export const isWrite = (request: FakeRequest) =>
  request.method !== 'GET' && (request.path !== '/api/v1/sync' || syncArguments(request).commands !== undefined);

export const rateLimited = (seconds: number): FakeReply => ({
  status: 429,
  json: new Refused(429, 'LIMITS_REACHED', 35, 'Too many requests', { retry_after: seconds }).body,
});

/** Reads are served over REST and sync; changes only as sync commands, which is all that hourbridge sends. */
export async function startTodoist(options: TodoistOptions = {}) {
  const { now = Date.now, token = TODOIST_TOKEN, timeZone = 'UTC', lang = 'en' } = options;
  const account = createAccount(now);
  const oldIds = new Map<string, string>();
  // The real record holds the token too.
  const user = { ...OWNER, token, lang, tz_info: { timezone: timeZone }, inbox_project_id: account.inbox.id };
  const sync = syncEndpoint(account, user);
  const rest = restEndpoints(account, oldIds, options);

  function route(request: FakeRequest) {
    if (request.headers.authorization !== `Bearer ${token}`)
      throw new Refused(401, 'UNAUTHORIZED', 477, 'Unauthorized');
    const path = request.path.slice('/api/v1/'.length);
    if (request.method === 'POST' && path === 'sync') return sync.handle(request);
    if (request.method !== 'GET') throw notFound();
    return path === 'user' ? user : rest(path, request);
  }

  const server = await startFakeServer((request) => {
    if (!request.path.startsWith('/api/v1/')) return { status: 410, text: 'This endpoint is deprecated.' };
    try {
      return { json: route(request) };
    } catch (error) {
      if (!(error instanceof Refused)) throw error;
      return { status: error.body.http_code, json: error.body };
    }
  });

  const task = (id: string) => account.find('items', id)!;

  return {
    ...server,
    /** Every row of every kind, for what the methods below do not cover. */
    account,
    /** The settings that point an app here, with the throttle off. */
    env: { TODOIST_API_TOKEN: token, TODOIST_BASE_URL: server.url, TODOIST_REQUESTS_PER_SECOND: '100000' },

    addTask({ due, deadline, minutes, added = '2025-01-01', completed, oldId, ...fields }: NewTask = {}): Row {
      const row = account.add('items', {
        added_at: account.timestamp(Date.parse(added)),
        due: due ? readDue(/^\d/.test(due) ? { date: due } : { string: due }, now()) : null,
        deadline: deadline ? { date: deadline, lang: 'en' } : null,
        duration: minutes ? { amount: minutes, unit: 'minute' } : null,
        ...fields,
      });
      if (completed) account.complete(row, Date.parse(completed));
      if (oldId) oldIds.set(oldId, row.id);
      return row;
    },
    addProject: (name: string, fields: object = {}) => account.add('projects', { name, ...fields }),
    addComment: (taskId: string, content: string, fields: object = {}) =>
      account.add('notes', { item_id: taskId, content, ...fields }),
    task,
    editTask: (id: string, fields: object) => account.change(task(id), fields),
    completeTask: (id: string) => account.complete(task(id)),
    deleteTask: (id: string) => account.remove('items', task(id)),
    deleteComment: (id: string) => account.remove('notes', account.find('notes', id)!),
    commentsOn: (taskId: string) => account.all('notes').filter((row) => row.item_id === taskId && !row.is_deleted),
    /** The next sync is a full one, whatever token it brings. */
    expireSyncTokens: sync.expireTokens,
    /** Every command that has arrived, repeats included. */
    commands: (): any[] => server.requests.filter(isWrite).flatMap((request) => syncArguments(request).commands ?? []),
    /** The next change takes effect, but its reply never arrives. */
    loseNextReply() {
      let lost = false;
      server.intercept(async (request, proceed) => {
        const reply = await proceed();
        if (lost || !isWrite(request)) return reply;
        lost = true;
        return { fault: 'drop' };
      });
    },
  };
}

/** A fake that closes with the test. */
export async function fakeTodoist(t: Test, options: TodoistOptions = {}) {
  const todoist = await startTodoist(options);
  t.teardown(() => todoist.close());
  return todoist;
}
