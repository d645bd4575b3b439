import { dayAt } from '../../src/core/days.js';
import type { FakeRequest } from './http.js';
import { absent, checkId, invalid, Refused, type Account, type Kind, type Row } from './todoist-data.js';

type Query = Record<string, string>;

const DAY = 86_400_000;
const PATHS: Record<string, Kind> = {
  tasks: 'items',
  projects: 'projects',
  sections: 'sections',
  comments: 'notes',
  labels: 'labels',
};

export const notFound = () => new Refused(404, 'NOT_FOUND', 478, 'Not found');

export interface RestOptions {
  /** Pages may be shorter than the limit asks for. */
  maxPageSize?: number;
  /** How far back the plan shows completed tasks. Older windows get 403. */
  historyDays?: number;
}

/** A small part of the filter language, with `&`, `|` and `!`. Brackets are right only around options. German has `heute`. */
function matcher(account: Account, query: string, lang = 'en') {
  const today = dayAt(account.now());
  function term(text: string): (task: Row) => boolean {
    if (text.startsWith('!')) return (task) => !term(text.slice(1))(task);
    if (text === (lang === 'de' ? 'heute' : 'today')) return (task) => task.due?.date.slice(0, 10) === today;
    if (text === 'overdue') return (task) => task.due?.date < today;
    if (text === 'no date') return (task) => !task.due;
    if (/^p[1-4]$/.test(text)) return (task) => task.priority === 5 - Number(text[1]);
    if (text.startsWith('@')) return (task) => task.labels.includes(text.slice(1));
    if (text.startsWith('#')) return (task) => account.find('projects', task.project_id)?.name === text.slice(1);
    if (text.startsWith('search:')) return (task) => task.content.toLowerCase().includes(text.slice(7).trim());
    throw new Refused(400, 'INVALID_SEARCH_QUERY', 55, 'The search query is incorrect');
  }
  if (query.length > 1024 || query.includes(',')) throw invalid('query');
  const options = query
    .replace(/[()]/g, '')
    .split('|')
    .map((option) => option.split('&').map((text) => term(text.trim())));
  return (task: Row) => options.some((terms) => terms.every((holds) => holds(task)));
}

/** The reading half of the REST API. */
export function restEndpoints(account: Account, oldIds: Map<string, string>, options: RestOptions) {
  const { maxPageSize = 200, historyDays = Infinity } = options;

  function page(rows: unknown[], { limit = '50', cursor = 'at.0' }: Query) {
    if (!(+limit >= 1 && +limit <= 200)) throw invalid('limit');
    if (!/^at\.\d+$/.test(cursor)) throw invalid('cursor');
    const from = Number(cursor.slice(3));
    const to = from + Math.min(+limit, maxPageSize);
    return { results: rows.slice(from, to), next_cursor: to < rows.length ? `at.${to}` : null };
  }

  function within(rows: Row[], query: Query) {
    const given = ['project_id', 'section_id', 'parent_id'].filter((name) => name in query);
    for (const name of given) checkId('items', query[name]);
    return rows.filter((row) => given.every((name) => row[name] === query[name]));
  }

  function byId(kind: Kind, id: string) {
    checkId(kind, id);
    const row = account.find(kind, id);
    // Only a task can still be read after its deletion.
    if (!row || (row.is_deleted && kind !== 'items')) throw notFound();
    return row;
  }

  function completed(query: Query, maxDays: number, timeOf: (task: Row) => number) {
    const [since = NaN, until = NaN] = [query.since, query.until].map((text) =>
      text?.includes('T') ? Date.parse(text) : NaN,
    );
    if (!(since < until && until - since <= maxDays * DAY)) throw invalid('since');
    if (since < account.now() - historyDays * DAY) throw new Refused(403, 'PREMIUM_ONLY', 32, 'Premium only feature');
    const rows = within(account.all('items'), query)
      .filter((task) => task.checked && !task.is_deleted && timeOf(task) >= since && timeOf(task) < until)
      .filter(query.filter_query ? matcher(account, query.filter_query, query.filter_lang) : Boolean);
    const { results: items, next_cursor } = page(rows, query);
    return { items, ...(next_cursor && { next_cursor }) };
  }

  function comments(query: Query) {
    const { task_id, project_id } = query;
    if (!task_id === !project_id) throw absent('task_id');
    if (byId(task_id ? 'items' : 'projects', task_id ?? project_id!).is_deleted) throw notFound();
    const rows = account.all('notes').filter((row) => row.item_id === task_id && row.project_id === project_id);
    return page(
      rows.filter((row) => !row.is_deleted),
      query,
    );
  }

  const asLabel = ({ item_order, is_deleted, ...rest }: Row) => ({ ...rest, order: item_order });

  const lists: Record<string, (query: Query) => unknown> = {
    tasks(query) {
      for (const id of query.ids?.split(',') ?? []) checkId('items', id);
      return page(
        within(account.active('items'), query)
          .filter(({ id }) => query.ids?.split(',').includes(id) ?? true)
          .filter(({ labels }) => !query.label || labels.includes(query.label)),
        query,
      );
    },
    'tasks/filter': (query) =>
      page(account.active('items').filter(matcher(account, query.query ?? '', query.lang)), query),
    'tasks/completed/by_completion_date': (query) => completed(query, 89, (task) => Date.parse(task.completed_at)),
    'tasks/completed/by_due_date': (query) => completed(query, 42, (task) => Date.parse(task.due?.date.slice(0, 10))),
    projects: (query) => page(account.active('projects'), query),
    'projects/archived': (query) =>
      page(
        account.all('projects').filter((row) => row.is_archived && !row.is_deleted),
        query,
      ),
    sections: (query) =>
      page(
        within(account.active('sections'), query).sort((a, b) => a.section_order - b.section_order),
        query,
      ),
    comments,
    labels: (query) => page(account.active('labels').map(asLabel), query),
    'labels/shared'(query) {
      const omitted = query.omit_personal === 'true' ? account.active('labels').map(({ name }) => name) : [];
      const names = new Set(account.active('items').flatMap(({ labels }) => labels));
      return page(
        [...names].filter((name) => !omitted.includes(name)),
        query,
      );
    },
  };

  return (path: string, { query }: FakeRequest) => {
    if (lists[path]) return lists[path](query);
    const mapped = /^id_mappings\/tasks\/(.+)$/.exec(path)?.[1]?.split(',');
    if (mapped) {
      if (mapped.length > 100 || mapped.some((id) => id.length > 19)) throw invalid('obj_ids');
      return mapped.flatMap((id) => (oldIds.has(id) ? { old_id: id, new_id: oldIds.get(id) } : []));
    }
    const [name = '', id, ...rest] = path.split('/');
    if (!PATHS[name] || !id || rest.length > 0) throw notFound();
    const row = byId(PATHS[name], id);
    return name === 'labels' ? asLabel(row) : row;
  };
}
