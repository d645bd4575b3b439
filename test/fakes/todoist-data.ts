import { createHash } from 'node:crypto';

export const TODOIST_TOKEN = '00112233445566778899aabbccddeeff00112233';
export const OWNER = { id: '5550101', full_name: 'Ana Example', email: 'ana@example.com' };
export const COLLEAGUE = { id: '5550102', full_name: 'Ben Example', email: 'ben@example.com' };

/** The names are those of the sync resources. */
export const KINDS = ['items', 'projects', 'sections', 'notes', 'labels', 'filters', 'reminders'] as const;
export type Kind = (typeof KINDS)[number];
export type Row = Record<string, any> & { id: string };

/** Thrown inside the fake. It becomes an HTTP error, or the status of one command. */
export class Refused extends Error {
  readonly body;

  constructor(status: number, tag: string, code: number, error: string, extra = {}) {
    super(error);
    // Todoist sends `retry_after` with errors that no retry can cure.
    const error_extra = { event_id: '0f3a9c', retry_after: 3, ...extra };
    this.body = { error, error_code: code, error_tag: tag, http_code: status, error_extra };
  }
}

export const invalid = (argument: string) =>
  new Refused(400, 'INVALID_ARGUMENT_VALUE', 20, 'Invalid argument value', { argument });
export const absent = (argument: string) =>
  new Refused(400, 'ARGUMENT_MISSING', 19, 'Required argument is missing', { argument });

export function checkId(kind: Kind, id: unknown) {
  if (kind === 'labels' || kind === 'filters') return;
  if (/^\d+$/.test(String(id))) throw new Refused(400, 'V1_ID_CANNOT_BE_USED', 557, 'The ID provided was deprecated');
  if (!/^[A-Za-z0-9]{16}$/.test(String(id))) throw invalid('id');
}

export const isActive = (row: Row) => !row.is_deleted && !row.checked && !row.is_archived;

export type Account = ReturnType<typeof createAccount>;

/** Everything in one account, with a version on each row for incremental syncs. */
export function createAccount(now: () => number) {
  const tables = Object.fromEntries(KINDS.map((kind) => [kind, new Map()])) as Record<Kind, Map<string, Row>>;
  const versions = new Map<Row, number>();
  let [version, serial] = [0, 0];

  const timestamp = (ms = now()) => new Date(ms).toISOString().replace('Z', '000Z');
  const all = (kind: Kind) => [...tables[kind].values()];

  function change(row: Row, fields: object) {
    versions.set(Object.assign(row, fields), ++version);
    return row;
  }

  function defaultsOf(kind: Kind): object {
    const order = tables[kind].size + 1;
    return {
      items: {
        ...{ user_id: OWNER.id, project_id: all('projects')[0]?.id, section_id: null, parent_id: null },
        ...{ content: 'A task', description: '', labels: [], priority: 1, due: null, deadline: null, duration: null },
        ...{ checked: false, added_at: timestamp(), completed_at: null, responsible_uid: null, child_order: order },
        ...{ day_order: -1, note_count: 0 },
      },
      projects: {
        ...{ description: '', parent_id: null, color: 'charcoal', view_style: 'list', child_order: order },
        ...{ is_archived: false, is_favorite: false, is_shared: false },
      },
      sections: { section_order: order, is_archived: false, is_collapsed: false },
      notes: { posted_uid: OWNER.id, posted_at: timestamp(), file_attachment: null, uids_to_notify: null },
      labels: { color: 'charcoal', item_order: order, is_favorite: false },
      filters: { color: 'charcoal', item_order: order, is_favorite: false, is_frozen: false },
      reminders: { notify_uid: OWNER.id },
    }[kind];
  }

  function add(kind: Kind, fields: object = {}) {
    const hash = createHash('sha256').update(String(++serial)).digest('base64');
    const numeric = kind === 'labels' || kind === 'filters';
    const id = numeric ? String(2_100_000_000 + serial) : `6X${hash.replace(/[^A-Za-z0-9]/g, '').slice(0, 14)}`;
    const row: Row = { id, is_deleted: false, ...defaultsOf(kind), ...fields };
    tables[kind].set(row.id, row);
    return change(row, {});
  }

  function subtree(task: Row): Row[] {
    return [task, ...all('items').flatMap((row) => (row.parent_id === task.id ? subtree(row) : []))];
  }

  /** A sync reports what was deleted, but not the tasks that went with it. */
  function remove(kind: Kind, row: Row) {
    const place = kind === 'projects' ? 'project_id' : 'section_id';
    const tasks = kind === 'items' ? subtree(row) : all('items').filter((task) => task[place] === row.id);
    for (const task of tasks) task.is_deleted = true;
    change(row, { is_deleted: true });
  }

  function complete(task: Row, at = now()) {
    for (const row of subtree(task).filter(isActive)) change(row, { checked: true, completed_at: timestamp(at) });
  }

  const inbox = add('projects', { name: 'Inbox', inbox_project: true });
  return {
    now,
    inbox,
    /** The owner and their collaborators. */
    people: [OWNER, COLLEAGUE],
    timestamp,
    all,
    add,
    change,
    remove,
    complete,
    subtree,
    find: (kind: Kind, id: string) => tables[kind].get(id),
    /** What lists and full syncs show. */
    active: (kind: Kind) =>
      all(kind).filter((row) => isActive(row) && !tables.projects.get(row.project_id)?.is_archived),
    version: () => version,
    versionOf: (row: Row) => versions.get(row)!,
  };
}
