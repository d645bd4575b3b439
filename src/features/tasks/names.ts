import type { Task } from '../../connectors/todoist/shapes.js';
import { todoistTask } from '../../core/entities.js';
import { AppError } from '../../core/errors.js';
import { fitting, foldAccents } from '../../core/names.js';
import { oneLine, truncate } from '../../core/text.js';
import { hasProject } from '../../engine/catalog/todoist/sql.js';
import type { Database } from '../../store/database.js';
import type { TaskContext } from './context.js';
import { REMOVE } from './fields.js';
import { storedCopyTime } from './stored-copy.js';

// Names come from the stored copy of the account, which one small sync keeps current.

export interface Names {
  project: string | null;
  assignee: string | null;
}

interface Collaborator {
  id: string;
  name: string | null;
  email: string | null;
}

const storedPeople = (db: Database): Collaborator[] =>
  db.all('SELECT id, name, email FROM todoist_people ORDER BY name, id');

export const storedProjects = (db: Database): { id: string; name: string }[] =>
  db.all('SELECT id, name FROM todoist_projects WHERE name IS NOT NULL ORDER BY name, id');

/** A look-up syncs first. One task of each unknown project also brings that project, should it be archived. */
async function refreshNames({ todoist, db, call }: TaskContext, tasks: Task[]): Promise<void> {
  const unknown = tasks.filter(({ project_id: project }) => project !== null && !hasProject(db, project));
  const samples = new Map(unknown.map(({ id, project_id: project }) => [project, todoistTask(id)]));
  await todoist.planner.lookUp([...samples.values()], call);
}

export async function withNames<T extends Task>(context: TaskContext, tasks: T[]): Promise<(T & Names)[]> {
  if (tasks.length === 0) return [];
  try {
    if (!context.stale) await refreshNames(context, tasks);
  } catch (error) {
    if (!(error instanceof AppError)) throw error;
    context.warnings.push(`Project and assignee names may be old or missing. ${error.message}`);
  }
  const [projects, people] =
    storedCopyTime(context) === undefined ? [] : [storedProjects(context.db), storedPeople(context.db)];
  const projectNames = new Map<unknown, string>(projects?.map(({ id, name }) => [id, name]));
  const peopleNames = new Map<unknown, string | null>(people?.map(({ id, name, email }) => [id, name ?? email]));
  return tasks.map((task) => ({
    ...task,
    project: projectNames.get(task.project_id) ?? null,
    assignee: peopleNames.get(task.responsible_uid) ?? null,
  }));
}

async function findAssignee(context: TaskContext, given: string): Promise<string> {
  const wanted = foldAccents(given);
  if (wanted === 'me') return (await context.todoist.owner(context.call)).id;
  await refreshNames(context, []);
  const people = storedPeople(context.db);
  const fits = fitting(given, people, ({ name, email }) => [given.includes('@') ? email : name]);
  if (fits[0] && fits.length === 1) return fits[0].id;

  const listed = (some: Collaborator[]): string =>
    truncate(oneLine(some.map(({ id, name, email }) => `${name ?? id} (${email ?? id})`).join(', ')), 500);
  throw fits.length === 0
    ? new AppError(
        'NOT_FOUND',
        `No Todoist collaborator matches ${JSON.stringify(given)}. There are: ${listed(people)}.`,
      )
    : new AppError('INVALID_PARAMS', `Several people match ${JSON.stringify(given)}. Give one of ${listed(fits)}.`);
}

/** Replaces a name or an email in `assignee_id`. Todoist's user ids are numeric. */
export async function withAssigneeId<T extends object>(context: TaskContext, fields: T): Promise<T> {
  const given = 'assignee_id' in fields ? fields.assignee_id : undefined;
  if (typeof given !== 'string' || given === REMOVE || /^\d+$/.test(given)) return fields;
  return { ...fields, assignee_id: await findAssignee(context, given) };
}
