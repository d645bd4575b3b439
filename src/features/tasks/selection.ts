import type { Task } from '../../connectors/todoist/shapes.js';
import { addDays, dayInZone, isDay, type Day } from '../../core/days.js';
import { AppError } from '../../core/errors.js';
import { resolvePeriod, type Calendar } from '../../core/periods.js';
import { compareText, foldText, globMatcher } from '../../core/text.js';
import { ownerTimeZone, type TaskContext } from './context.js';
import { localDate, whenDue } from './due.js';
import { allMatching, readProjects } from './find-project.js';
import { byDue, isOverdue, score } from './ranking.js';
import { allOpenTasks, hasLabel, readTask } from './read-tasks.js';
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

export interface SelectedTask extends TrackedTask {
  project: string | null;
  /** The due date as a clock here shows it. */
  due_local: string | null;
}

export function parseDayOrWord(text: string, today: Day): Day | undefined {
  const word = text.trim().toLowerCase();
  return isDay(word) ? word : word === 'today' ? today : word === 'tomorrow' ? addDays(today, 1) : undefined;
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

async function readTasks(context: TaskContext, { task_ids: ids = [], filter: query }: TaskSelection): Promise<Task[]> {
  if (ids.length === 0) return allOpenTasks(context, { query });
  const chosen =
    query === undefined ? undefined : new Set((await allOpenTasks(context, { query })).map(({ id }) => id));
  const tasks: Task[] = [];
  for (const id of new Set(ids)) tasks.push(await readTask(context, id));
  return tasks.filter(({ id }) => chosen?.has(id) ?? true);
}

export async function selectTasks(context: TaskContext, selection: TaskSelection): Promise<SelectedTask[]> {
  const [zone, now] = [await ownerTimeZone(context), context.clock.now()];
  const tests = filterPredicates(
    selection,
    { ...context.mirror.knownCalendar(), timeZone: zone, today: dayInZone(now, zone) },
    now,
  );
  const projects = await readProjects(context);
  if (selection.project !== undefined) {
    const wanted = allMatching('project', projects, selection.project);
    tests.push((task) => wanted.some(({ id }) => id === task.project_id));
  }
  const passing = (await readTasks(context, selection)).filter((task) => tests.every((test) => test(task)));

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
  const names = new Map<string | null, string>(projects.map(({ id, name }) => [id, name]));
  return (await withTime(context, passing))
    .filter((task) => task.over_estimate || !selection.over_estimate)
    .map((task) => ({
      ...task,
      project: names.get(task.project_id) ?? null,
      due_local: task.due && localDate(task.due, zone),
    }))
    .sort((a, b) => orders[selection.sort ?? 'due'](a, b) || orders.due(a, b));
}
