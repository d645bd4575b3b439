import { addDays, dayAt, isDay } from '../../src/core/days.js';
import { absent, checkId, invalid, Refused, type Account, type Kind, type Row } from './todoist-data.js';

type Args = Record<string, any>;

const LENGTHS: Partial<Record<Kind, Record<string, number>>> = {
  items: { content: 500, description: 16_383 },
  projects: { name: 120 },
  sections: { name: 2048 },
  notes: { content: 15_000 },
  labels: { name: 60 },
  filters: { name: 60, query: 1024 },
};
const TASK_FIELDS = 'content description due deadline duration priority labels responsible_uid';
const REMINDER_FIELDS = 'type minute_offset due name loc_lat loc_long loc_trigger radius';
const LINKS: Record<string, Kind> = { project_id: 'projects', section_id: 'sections', item_id: 'items' };

/** A small part of Todoist's date language: `[every day|today|tomorrow|YYYY-MM-DD] [at HH:MM]`. */
export function readDue(due: Args | null, now: number) {
  if (due === null) return null;
  const base = { timezone: null, lang: 'en', is_recurring: false };
  if (due.date !== undefined) {
    if (!isDay(String(due.date).slice(0, 10)) || !/^.{10}(T\d\d:\d\d:\d\dZ?)?$/.test(due.date)) throw invalid('due');
    const timezone = due.date.endsWith('Z') ? 'UTC' : null;
    return {
      ...base,
      timezone,
      date: due.date,
      string: due.string ?? due.date,
      is_recurring: /^every/.test(due.string),
    };
  }
  const [, words, time] = /^(every day|today|tomorrow|\d{4}-\d\d-\d\d)(?: at (\d\d:\d\d))?$/.exec(due.string) ?? [];
  if (!words) throw new Refused(400, 'INVALID_DATE_FORMAT', 480, 'Date is invalid');
  const day = isDay(words) ? words : addDays(dayAt(now), words === 'tomorrow' ? 1 : 0);
  return { ...base, date: time ? `${day}T${time}:00` : day, string: due.string, is_recurring: words === 'every day' };
}

export function commandsOn(account: Account): Record<string, (args: Args) => unknown> {
  function need(kind: Kind, id: string | undefined) {
    if (id === undefined) throw absent('id');
    checkId(kind, id);
    const row = account.find(kind, id);
    const name = kind.slice(0, -1);
    if (!row || row.is_deleted) throw new Refused(400, `${name.toUpperCase()}_NOT_FOUND`, 22, `${name} not found`);
    return row;
  }

  /** Arguments that a command does not take are dropped without a word. */
  function read(kind: Kind, args: Args, names: string) {
    const fields: Args = Object.fromEntries(Object.entries(args).filter(([name]) => names.split(' ').includes(name)));
    for (const [name, max] of Object.entries(LENGTHS[kind] ?? {})) {
      if (Array.from(fields[name] ?? '').length > max) throw invalid(name);
    }
    for (const [name, linked] of Object.entries({ ...LINKS, parent_id: kind })) {
      if (fields[name]) need(linked, fields[name]);
    }
    if ('due' in fields) fields.due = readDue(fields.due, account.now());
    if (fields.deadline && !isDay(fields.deadline.date ?? '')) throw invalid('deadline');
    if (fields.duration && !(fields.duration.amount > 0 && /^(minute|day)$/.test(fields.duration.unit))) {
      throw invalid('duration');
    }
    if ('priority' in fields && ![1, 2, 3, 4].includes(fields.priority)) throw invalid('priority');
    if (fields.responsible_uid && !account.people.some(({ id }) => id === fields.responsible_uid))
      throw invalid('responsible_uid');
    if ('loc_lat' in fields && typeof fields.loc_lat !== 'string') throw invalid('loc_lat');
    return fields;
  }

  function create(kind: Kind, args: Args, required: string, optional: string) {
    for (const name of required.split(' ')) if (!args[name]) throw absent(name);
    return account.add(kind, read(kind, args, `${required} ${optional}`));
  }

  const update = (kind: Kind, names: string) => (args: Args) =>
    account.change(need(kind, args.id), read(kind, args, names));
  const remove = (kind: Kind) => (args: Args) => account.remove(kind, need(kind, args.id));

  function placeOf({ project_id, section_id, parent_id }: Args) {
    const parent = parent_id && need('items', parent_id);
    if (parent) return { project_id: parent.project_id, section_id: parent.section_id, parent_id };
    if (section_id) return { project_id: need('sections', section_id).project_id, section_id, parent_id: null };
    return { project_id: need('projects', project_id ?? account.inbox.id).id, section_id: null, parent_id: null };
  }

  function relabel(from: string, to: string[]) {
    for (const task of account.active('items').filter(({ labels }) => labels.includes(from))) {
      account.change(task, { labels: task.labels.flatMap((name: string) => (name === from ? to : name)) });
    }
  }

  function checkReminder(task: Row, args: Args) {
    if (args.type === 'relative' && !task.due?.date.includes('T')) throw invalid('item_id');
    if (args.type === 'absolute' && !readDue(args.due ?? null, account.now())?.date.includes('T')) throw invalid('due');
    if (args.type === 'location' && !(args.loc_lat && args.loc_long && args.loc_trigger)) throw absent('loc_lat');
  }

  return {
    item_add(args) {
      const optional = `${TASK_FIELDS} project_id section_id parent_id`;
      const task = create('items', { ...args, ...placeOf(args) }, 'content', optional);
      if (args.auto_reminder && task.due?.date.includes('T')) {
        account.add('reminders', { item_id: task.id, type: 'relative', minute_offset: 30 });
      }
      return task;
    },
    item_reorder({ items }) {
      for (const { id, child_order } of items) account.change(need('items', id), { child_order });
    },
    item_update: update('items', TASK_FIELDS),
    item_move(args) {
      if (['project_id', 'section_id', 'parent_id'].filter((name) => name in args).length !== 1) throw invalid('id');
      const [tree, { parent_id, ...place }] = [account.subtree(need('items', args.id)), placeOf(args)];
      if (tree.some(({ id }) => id === parent_id)) throw invalid('parent_id');
      for (const task of tree) account.change(task, task.id === args.id ? { ...place, parent_id } : place);
    },
    item_close({ id }) {
      const task = need('items', id);
      if (!task.due?.is_recurring) return account.complete(task);
      const date = addDays(task.due.date.slice(0, 10), 1) + task.due.date.slice(10);
      return account.change(task, { due: { ...task.due, date } });
    },
    item_complete: ({ id }) => account.complete(need('items', id)),
    item_uncomplete: ({ id }) => account.change(need('items', id), { checked: false, completed_at: null }),
    item_delete: remove('items'),

    project_add: (args) => create('projects', args, 'name', 'description parent_id color is_favorite view_style'),
    project_update: update('projects', 'name description color is_favorite view_style'),
    project_move({ id, parent_id }) {
      for (let above = parent_id; above; above = need('projects', above).parent_id)
        if (above === id) throw invalid('parent_id');
      account.change(need('projects', id), { parent_id });
    },
    project_archive: ({ id }) => account.change(need('projects', id), { is_archived: true }),
    project_unarchive({ id }) {
      account.change(need('projects', id), { is_archived: false });
      for (const task of account.active('items')) if (task.project_id === id) account.change(task, {});
    },
    project_delete: remove('projects'),

    section_add: (args) => create('sections', args, 'name project_id', 'section_order'),
    section_update: update('sections', 'name'),
    section_reorder({ sections }) {
      const rows = sections.map(({ id }: Args) => need('sections', id));
      for (const [at, row] of rows.entries()) account.change(row, { section_order: sections[at].section_order });
    },
    section_delete: remove('sections'),

    note_add: (args) =>
      create('notes', args, `content ${args.project_id ? 'project_id' : 'item_id'}`, 'file_attachment uids_to_notify'),
    note_update: update('notes', 'content file_attachment'),
    note_delete: remove('notes'),

    filter_add: (args) => create('filters', args, 'name query', 'color item_order is_favorite'),
    filter_update: update('filters', 'name query color item_order is_favorite'),
    filter_delete: remove('filters'),

    reminder_add(args) {
      checkReminder(need('items', args.item_id), args);
      return create('reminders', args, 'item_id type', REMINDER_FIELDS);
    },
    reminder_update: update('reminders', REMINDER_FIELDS),
    reminder_delete: remove('reminders'),

    label_add: (args) => create('labels', args, 'name', 'color item_order is_favorite'),
    label_update: update('labels', 'name color item_order is_favorite'),
    label_delete({ id }) {
      relabel(need('labels', id).name, []);
      account.remove('labels', need('labels', id));
    },
    label_rename: ({ name_old, name_new }) => relabel(name_old, [name_new]),
    label_delete_occurrences: ({ name }) => relabel(name, []),
  };
}
