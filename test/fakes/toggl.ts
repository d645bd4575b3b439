import { startFakeServer, type FakeReply, type FakeRequest } from './http.js';
import {
  ANA,
  localTime,
  PROJECTS,
  TAGS,
  team,
  unixTime,
  WORKSPACE_ID,
  type FakeEntry,
  type FakeUser,
  type NewEntry,
} from './toggl-data.js';

export interface TogglOptions {
  users?: FakeUser[];
  /** The real ceiling is not documented. */
  maxPageSize?: number;
  /** Requests an hour in the workspace. */
  quota?: number;
  quotaWindowSeconds?: number;
  /** False leaves names out of report rows, as if `enrich_response` were ignored. */
  enrich?: boolean;
  /** Whose day the report's dates mean. Toggl documents the author's, but no recording with several zones confirms it. */
  dayOf?: 'author' | 'viewer';
  weekStart?: number;
  /** No recording shows `order_by: last_update` at work. False leaves the rows in order of date. */
  ordersByChange?: boolean;
  /** Nor does any show a graph of 366 days. `drifting` is a second too high for each entry, as has been reported. */
  totals?: 'exact' | 'drifting' | 'weekly' | 'missing' | 'paid';
  /** The plan shows entries only this far back, and answers for earlier days as if they were empty. */
  retentionDays?: number;
  /** Requests an hour outside the workspace, such as `/me`. */
  personalQuota?: number;
  /** Today's member list: admins have the role `ws_admin`, and the deprecated flag is gone. */
  newRoles?: boolean;
  /** Listed before the usual one. Only their names can be read. */
  otherWorkspaces?: { id: number; name: string }[];
  now?: () => number;
}

/** Routes added by another fake. They run after the checks of token and quota. */
export type TogglRoutes = (request: FakeRequest, user: FakeUser) => FakeReply | Promise<FakeReply> | undefined;

export type FakeToggl = Awaited<ReturnType<typeof startToggl>>;

export const isReport = (request: FakeRequest) => request.path.endsWith('/search/time_entries');

export const isTotals = (request: FakeRequest) => request.path.endsWith('/search/time_entries/totals');
export const isChangeProbe = (request: FakeRequest) => request.json?.order_by === 'last_update';
/** A request for the entries of some days, as opposed to a probe or a search for single entries. */
export const isRead = (request: FakeRequest) =>
  isReport(request) && !isChangeProbe(request) && !request.json.time_entry_ids && request.json.page_size === 1000;

/** What Toggl answers for a feature that the plan lacks. It may well come with quota to spare. */
export const PLAN_402: FakeReply = {
  status: 402,
  json: 'Workspace needs to have this feature enabled',
  headers: { 'x-toggl-quota-remaining': 20, 'x-toggl-quota-resets-in': 1800 },
};

export async function startToggl(options: TogglOptions = {}) {
  const { users = team(), maxPageSize = 1000, quotaWindowSeconds = 3600, enrich = true, now = Date.now } = options;
  const entries = new Map<number, FakeEntry>();
  const buckets = new Map<string, { used: number; resetsAt: number }>();
  const extraRoutes: TogglRoutes[] = [];
  const usersById = new Map(users.map((user) => [user.id, user]));
  const projects = structuredClone(PROJECTS);
  const tags = structuredClone(TAGS);
  const tasks: { id: number; name: string; at?: number }[] = [];
  const rates = new Map<number | null, { cents: number; currency: string }>();
  /** Days for which reports are wrongly empty. */
  let blank: { first: string; last: string } | undefined;
  let nextId = 4_600_000_001;
  let lastSearch: { key: string; found: FakeEntry[] } | undefined;

  const zoneOf = (userId: number) => usersById.get(userId)!.timezone;
  const dayOf = (entry: FakeEntry, zone = zoneOf(entry.userId)) => localTime(entry.start, zone).slice(0, 10);
  const unixNow = () => Math.floor(now() / 1000);

  function finishedBetween(first: string, last: string, zone?: string) {
    const [from, to] = [Date.parse(first) / 1000, Date.parse(last) / 1000 + 86_400];
    return [...entries.values()].filter((entry) => {
      if (entry.seconds === null || entry.start < from - 86_400 || entry.start > to + 86_400) return false;
      return (
        (entry.start > from + 86_400 && entry.start < to - 86_400) ||
        (dayOf(entry, zone) >= first && dayOf(entry, zone) <= last)
      );
    });
  }

  /** Toggl rounds down. On the Free plan there is a currency and nothing else. */
  function priceOf({ billable, projectId, seconds }: FakeEntry) {
    const { cents = null, currency = 'USD' } = rates.get(projectId) ?? {};
    const amount = billable && cents !== null ? Math.floor((seconds! * cents) / 3600) : null;
    return { billable_amount_in_cents: amount, hourly_rate_in_cents: billable ? cents : null, currency };
  }

  function toRow(entry: FakeEntry, rowNumber: number, body: any) {
    const user = usersById.get(entry.userId)!;
    const project = projects.find(({ id }) => id === entry.projectId);
    // The owner of every token here has chosen to round up to 15 minutes.
    const seconds = body.rounding === 0 ? entry.seconds! : Math.ceil(entry.seconds! / 900) * 900;
    const [start, stop] = [entry.start, entry.start + entry.seconds!].map((time) => localTime(time, user.timezone));
    return {
      user_id: user.deleted ? null : user.id,
      username: user.deleted ? null : user.name,
      project_id: entry.projectId,
      task_id: entry.taskId ?? null,
      billable: entry.billable,
      description: entry.description,
      tag_ids: entry.tagIds,
      ...(!body.hide_amounts && priceOf(entry)),
      ...(enrich &&
        body.enrich_response && {
          email: user.email ?? '',
          project_name: project?.name ?? '',
          client_name: project?.client ?? '',
          task_name: tasks.find(({ id }) => id === entry.taskId)?.name ?? '',
          tag_names: tags
            .filter(({ id }) => entry.tagIds.includes(id))
            .map(({ name }) => name)
            .sort(),
        }),
      time_entries: [
        { id: entry.id, seconds, start, stop: entry.lacksStop ? null : stop, at: localTime(entry.at, 'UTC') },
      ],
      row_number: rowNumber,
    };
  }

  function visibleTo(viewer: FakeUser, body: any) {
    const oldest = options.retentionDays
      ? localTime(unixNow() - options.retentionDays * 86_400, 'UTC').slice(0, 10)
      : '';
    return finishedBetween(body.start_date, body.end_date, options.dayOf === 'viewer' ? viewer.timezone : undefined)
      .filter((entry) => viewer.admin === true || entry.userId === viewer.id)
      .filter((entry) => !oldest || dayOf(entry) >= oldest)
      .filter((entry) => !blank || dayOf(entry) < blank.first || dayOf(entry) > blank.last);
  }

  /** The buckets have no dates. */
  function totals(body: any, viewer: FakeUser): FakeReply | undefined {
    if (options.totals === 'missing') return undefined;
    if (options.totals === 'paid') return { ...PLAN_402, headers: {} };
    const step = options.totals === 'weekly' || body.granularity !== 'day' ? 7 : 1;
    const placeOf = (day: string) => Math.floor((Date.parse(day) - Date.parse(body.start_date)) / 86_400_000 / step);
    const graph = Array.from({ length: placeOf(body.end_date) + 1 }, () => ({
      seconds: 0,
      billable_amount_in_cents: 0,
      by_rate: {},
    }));
    for (const entry of visibleTo(viewer, body)) {
      const day = options.dayOf === 'viewer' ? dayOf(entry, viewer.timezone) : dayOf(entry);
      const seconds = body.rounding === 0 ? entry.seconds! : Math.ceil(entry.seconds! / 900) * 900;
      graph[placeOf(day)]!.seconds += seconds + Number(options.totals === 'drifting');
      const cents = priceOf(entry).billable_amount_in_cents;
      if (cents !== null)
        graph[placeOf(day)]!.billable_amount_in_cents += cents + Number(options.totals === 'drifting');
    }
    const seconds = graph.reduce((sum, bucket) => sum + bucket.seconds, 0);
    return { json: { seconds, resolution: step === 1 ? 'day' : 'week', ...(body.with_graph && { graph }) } };
  }

  function badRange(body: any): FakeReply | undefined {
    const days = (Date.parse(body?.end_date) - Date.parse(body?.start_date)) / 86_400_000 + 1;
    if (!(days >= 1)) return { status: 400, json: 'Wrong format date' };
    if (days > 366) return { status: 400, json: 'Maximum allowed date range is 366 days' };
    if (body.start_date < '2006-01-01')
      return { status: 400, json: 'start_date must be between 2006-01-01 and 2030-01-01' };
    return undefined;
  }

  function search(body: any, viewer: FakeUser): FakeReply {
    if (body.first_id || body.first_timestamp) return { json: null };

    const key = `${viewer.id} ${viewer.admin} ${body.start_date} ${body.end_date} ${body.time_entry_ids} ${body.order_by} ${body.order_dir}`;
    if (lastSearch?.key !== key || options.retentionDays) {
      const byChange = body.order_by === 'last_update' && options.ordersByChange !== false;
      const direction = body.order_dir === 'DESC' ? -1 : 1;
      const found = visibleTo(viewer, body)
        .filter((entry) => body.time_entry_ids?.includes(entry.id) ?? true)
        .sort((a, b) => direction * ((byChange && a.at - b.at) || a.start - b.start || a.id - b.id));
      lastSearch = { key, found };
    }
    const size = Math.min(body.page_size ?? 50, maxPageSize);
    const first = body.first_row_number ?? 1;
    const rows = lastSearch.found
      .slice(first - 1, first - 1 + size)
      .map((entry, index) => toRow(entry, first + index, body));
    const next = lastSearch.found[first - 1 + size];
    return {
      json: rows.length > 0 ? rows : null,
      headers: {
        'x-page-size': size,
        'x-range-start': body.start_date,
        'x-range-end': body.end_date,
        ...(next && { 'x-next-row-number': first + size, 'x-next-id': next.id, 'x-next-timestamp': next.start }),
      },
    };
  }

  function workspaceRoute(rest: string, { query }: FakeRequest, viewer: FakeUser): FakeReply | undefined {
    const members = users.filter(({ removed, deleted }) => !removed && !deleted);
    const page = <T>(items: T[], size = Math.min(Number(query.per_page ?? 151), 200)) =>
      items.slice((Number(query.page ?? 1) - 1) * size).slice(0, size);
    if (rest === '')
      return {
        json: {
          id: WORKSPACE_ID,
          name: 'Example workspace',
          admin: viewer.admin,
          max_data_retention_days: options.retentionDays ?? 0,
          api_token: viewer.token,
        },
      };
    if (rest === '/tasks') {
      const listed = tasks.filter(({ at = 0 }) => at >= Number(query.since ?? 0));
      return {
        json: { data: page(listed, 50), page: Number(query.page ?? 1), per_page: 50, total_count: listed.length },
      };
    }
    if (rest === '/tags') return { json: page(tags) };
    if (rest === '/projects') {
      const shown = projects.filter(({ active }) => active || query.active === 'both');
      return { json: page(shown).map(({ client, ...project }) => ({ ...project, client_name: client })) };
    }
    if (rest !== '/users' && rest !== '/workspace_users') return undefined;
    if (!viewer.admin) return { status: 403, json: 'User does not have access to this resource.' };
    return {
      json: members.map(({ id, name, email, timezone, admin = false, deactivated: inactive = false }) =>
        rest === '/users'
          ? {
              id,
              fullname: name,
              email,
              is_active: true,
              inactive,
              ...(options.newRoles
                ? { role: admin ? 'ws_admin' : 'ws_user' }
                : { is_admin: admin, role: admin ? 'admin' : 'user' }),
            }
          : { id: id + 9000, uid: id, name, email, timezone, active: true, inactive, admin },
      ),
    };
  }

  function route(request: FakeRequest, viewer: FakeUser) {
    const { method, path } = request;
    if (path === '/api/v9/me/workspaces') {
      const own = { id: WORKSPACE_ID, name: 'Example workspace', role: viewer.admin ? 'admin' : 'user' };
      const others = (options.otherWorkspaces ?? []).map((other) => ({ ...other, role: 'user' }));
      return { json: [...others, own].map((workspace) => ({ ...workspace, api_token: viewer.token })) };
    }
    if (path === '/api/v9/me') {
      const { id, email, name, timezone, token } = viewer;
      const week = options.weekStart ?? 1;
      return {
        json: {
          id,
          email,
          fullname: name,
          timezone,
          api_token: token,
          default_workspace_id: WORKSPACE_ID,
          beginning_of_week: week,
        },
      };
    }
    const [, workspaceId, rest = ''] =
      /^\/(?:api\/v9\/workspaces|reports\/api\/v3\/workspace)\/(\d+)(.*)$/.exec(path) ?? [];
    if (workspaceId && Number(workspaceId) !== WORKSPACE_ID) return { status: 403 };
    if (workspaceId && method === 'POST' && isReport(request))
      return badRange(request.json) ?? search(request.json, viewer);
    if (workspaceId && method === 'POST' && isTotals(request))
      return badRange(request.json) ?? totals(request.json, viewer);
    const known = workspaceId && method === 'GET' ? workspaceRoute(rest, request, viewer) : undefined;
    return (
      extraRoutes.reduce<ReturnType<TogglRoutes>>((reply, routes) => reply ?? routes(request, viewer), undefined) ??
      known
    );
  }

  const server = await startFakeServer(async (request) => {
    const [token, password] = Buffer.from(request.headers.authorization?.slice(6) ?? '', 'base64')
      .toString()
      .split(':');
    if (token?.startsWith('toggl_sk_')) return { status: 401, json: 'Unauthorized' };
    const viewer = users.find((user) => user.token === token);
    if (!viewer || password !== 'api_token') return { status: 403 };

    const name = `${viewer.id} ${request.path.startsWith('/api/v9/me') ? 'personal' : 'workspace'}`;
    if ((buckets.get(name)?.resetsAt ?? 0) <= now())
      buckets.set(name, { used: 0, resetsAt: now() + quotaWindowSeconds * 1000 });
    const bucket = buckets.get(name)!;
    const remaining =
      (name.endsWith('personal') ? (options.personalQuota ?? 600) : (options.quota ?? 600)) - ++bucket.used;
    const resetsIn = Math.ceil((bucket.resetsAt - now()) / 1000);
    const headers = { 'x-toggl-quota-remaining': remaining, 'x-toggl-quota-resets-in': resetsIn };
    if (remaining < 0) {
      return {
        status: 402,
        headers,
        text: `You have hit your hourly limit for API calls. Your quota will reset in ${resetsIn} seconds.`,
      };
    }
    const reply: FakeReply = (await route(request, viewer)) ?? { status: 404, text: '404 page not found' };
    return { ...reply, headers: { ...headers, ...reply.headers } };
  }, now);

  function put(entry: FakeEntry) {
    lastSearch = undefined;
    entries.set(entry.id, entry);
    return entry;
  }

  function add({
    user = ANA,
    start,
    seconds = 3600,
    description = '',
    projectId = null,
    tagIds = [],
    billable = false,
    lacksStop = false,
    taskId,
    at,
  }: NewEntry) {
    return put({
      id: nextId++,
      userId: user,
      description,
      start: unixTime(start, zoneOf(user)),
      seconds,
      at: at === 'stop' ? Math.min(unixNow(), unixTime(start, zoneOf(user)) + (seconds ?? 0)) : unixNow(),
      lacksStop,
      taskId,
      projectId,
      tagIds,
      billable,
    });
  }

  return {
    ...server,
    users,
    /** These may be changed while it runs. */
    options,
    projects,
    tags,
    tasks,
    /** Hourly rates by project. A change reprices every entry, and leaves its `at` alone. */
    rates,
    /** The truth to compare an amount with. */
    priceOf,
    /** Makes reports leave out the entries of some days, as in a fault of Toggl's. With no days, ends that. */
    hideDays(first?: string, last = first) {
      lastSearch = undefined;
      blank = first && last ? { first, last } : undefined;
    },
    /** Change these through `add`, `edit` and `remove`. */
    entries: entries as ReadonlyMap<number, FakeEntry>,
    add,
    addAll: (list: Iterable<NewEntry>) => Array.from(list, add),
    edit(id: number, { start, ...changes }: Omit<Partial<NewEntry>, 'user' | 'at'>) {
      const entry = entries.get(id)!;
      return put({
        ...entry,
        ...changes,
        start: start ? unixTime(start, zoneOf(entry.userId)) : entry.start,
        at: unixNow(),
      });
    },
    remove(id: number) {
      lastSearch = undefined;
      entries.delete(id);
    },
    /** The author's day. */
    dayOf: (entry: FakeEntry) => dayOf(entry),
    /** The finished entries of some days: the truth to compare a report with. */
    between: (first: string, last: string) => finishedBetween(first, last),
    secondsBetween: (first: string, last: string) =>
      finishedBetween(first, last).reduce((sum, entry) => sum + entry.seconds!, 0),
    reportRequests: () => server.requests.filter(isReport),
    extend: (routes: TogglRoutes) => void extraRoutes.push(routes),
  };
}
