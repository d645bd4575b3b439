import type { Task } from '../../connectors/todoist/shapes.js';
import { dayInZone } from '../../core/days.js';
import { AppError } from '../../core/errors.js';
import { resolvePeriod, type Calendar } from '../../core/periods.js';
import { compareText, foldText, globMatcher } from '../../core/text.js';
import { ownerTimeZone, type TaskContext } from './context.js';
import { localDate, parseDayOrWord, whenDue } from './due.js';
import { allMatching, readProjects } from './find-project.js';
import { taskFinder } from './find-task.js';
import { storedProjects, withNames, type Names } from './names.js';
import { byDue, isOverdue, score } from './ranking.js';
import { allOpenTasks, hasLabel, recentlyCompletedTasks } from './read-tasks.js';
import { withTime, type TrackedTask } from './tracked.js';

export const SORTS = ['due', 'deadline', 'priority', 'name', 'project', 'tracked', 'added', 'points'] as const;

/** A task must pass all that are given. */
export interface Filters {
  filter?: string | undefined;
  project?: string | undefined;
  name?: string | undefined;
  label?: string[] | undefined;
  priority?: number[] | undefined;
  due?: string | undefined;
  exclude?: string | undefined;
  over_estimate?: boolean | undefined;
}

export interface TaskSelection extends Filters {
  task_ids?: string[] | undefined;
  sort?: (typeof SORTS)[number] | undefined;
}

export interface SelectedTask extends TrackedTask, Names {
  /** The due date as a clock here shows it. */
  due_local: string | null;
}

function duePredicate(text: string, calendar: Calendar, now: number): (task: Task) => boolean {
  const zone = calendar.timeZone;
  if (text === 'none') return ({ due }) => due === null;
  if (text === 'overdue') return (task) => isOverdue(task, { now, zone });
  const day = parseDayOrWord(text, calendar.today);
  try {
    const { start, end } = day ? { start: day, end: day } : resolvePeriod(text, calendar);
    return ({ due }) => due !== null && whenDue(due, zone).day >= start && whenDue(due, zone).day <= end;
  } catch {
    const forms = 'overdue, none, today, tomorrow, a date, or a period such as this-week or 2026-10';
    throw new AppError('INVALID_PARAMS', `due must be ${forms}, not ${JSON.stringify(text)}.`);
  }
}

function filterPredicates(filters: Filters, calendar: Calendar, now: number): ((task: Task) => boolean)[] {
  const { name, exclude, label, priority, due } = filters;
  const isNamed = globMatcher(name ?? '*');
  const isExcluded = exclude === undefined ? () => false : globMatcher(`*${exclude}*`);
  return [
    ({ content }) => isNamed(content) && !isExcluded(content),
    (task) => label?.every((wanted) => hasLabel(task, wanted)) ?? true,
    (task) => priority?.includes(task.priority) ?? true,
    ...(due === undefined ? [] : [duePredicate(due, calendar, now)]),
  ];
}

export interface TaskSource {
  /** The open tasks of the stored copy, to use instead of asking Todoist. */
  stored?: Task[] | undefined;
  /** Titles name completed tasks. */
  completed?: boolean | undefined;
}

/** The filters also narrow what a title can mean, so that they can tell two tasks of one title apart. */
async function readTasks(
  context: TaskContext,
  { task_ids: names = [], filter: query }: TaskSelection,
  { stored, completed }: TaskSource,
  passes: (task: Task) => boolean,
): Promise<Task[]> {
  const readOpen = async (): Promise<Task[]> => (stored ?? (await allOpenTasks(context, { query }))).filter(passes);
  if (names.length === 0) return readOpen();
  const queried = query === undefined ? undefined : await readOpen();
  const find = taskFinder(
    context,
    completed
      ? { among: () => recentlyCompletedTasks(context), kind: 'task completed in the last 12 weeks' }
      : { among: async () => queried ?? readOpen() },
  );
  const tasks = new Map<string, Task>();
  for (const name of new Set(names)) {
    const task = await find(name);
    tasks.set(task.id, task);
  }
  return [...tasks.values()].filter((task) => passes(task) && (queried?.some(({ id }) => id === task.id) ?? true));
}

export async function selectTasks(
  context: TaskContext,
  selection: TaskSelection,
  source: TaskSource = {},
): Promise<SelectedTask[]> {
  const [zone, now] = [await ownerTimeZone(context), context.clock.now()];
  const tests = filterPredicates(
    selection,
    { ...context.mirror.knownCalendar(), timeZone: zone, today: dayInZone(now, zone) },
    now,
  );
  if (selection.project !== undefined) {
    const projects = source.stored ? storedProjects(context.db) : await readProjects(context);
    const wanted = allMatching('project', projects, selection.project);
    tests.push((task) => wanted.some(({ id }) => id === task.project_id));
  }
  const passing = await readTasks(context, selection, source, (task) => tests.every((test) => test(task)));

  const pointsOf = (task: Task): number => score(task, context.settings.HOURBRIDGE_NEXT_WEIGHTS, { now, zone }).points;
  const orders: Record<(typeof SORTS)[number], (a: SelectedTask, b: SelectedTask) => number> = {
    due: byDue(zone),
    deadline: (a, b) => compareText(a.deadline?.date ?? 'never', b.deadline?.date ?? 'never'),
    priority: (a, b) => b.priority - a.priority,
    name: (a, b) => compareText(foldText(a.content), foldText(b.content)),
    project: (a, b) => compareText(foldText(a.project ?? ''), foldText(b.project ?? '')),
    tracked: (a, b) => b.tracked_hours - a.tracked_hours,
    added: (a, b) => compareText(a.added_at ?? '', b.added_at ?? ''),
    points: (a, b) => pointsOf(b) - pointsOf(a),
  };
  return (await withNames(context, await withTime(context, passing)))
    .filter((task) => task.over_estimate || !selection.over_estimate)
    .map((task) => ({ ...task, due_local: task.due && localDate(task.due, zone) }))
    .sort((a, b) => orders[selection.sort ?? 'due'](a, b) || orders.due(a, b));
}
