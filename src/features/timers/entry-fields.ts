import type { TrackedEntry } from '../../connectors/toggl/time-entries.js';
import type { ListedProject, ListedTask } from '../../connectors/toggl/timer-fields.js';
import { AppError } from '../../core/errors.js';
import { quoted } from '../../core/names.js';
import { foldCase, oneLine } from '../../core/text.js';
import type { Database } from '../../store/database.js';
import { lastProjectOf, storedProjects } from './sql.js';
import type { TogglLists } from './toggl-lists.js';

const MAX_OPTIONS = 10;

/** As the caller gave them. A project or a task is a name or an id. */
export interface WantedFields {
  project?: string | undefined;
  task?: string | undefined;
  tags?: string[] | undefined;
}

/** What an entry has besides its description. */
export type EntryFields = Pick<TrackedEntry, 'projectId' | 'taskId' | 'tags'>;

export interface FieldSearch {
  db: Database;
  lists: TogglLists;
  /** False once Toggl has refused what was remembered. */
  trustsMemory: boolean;
}

const isId = (given: string): boolean => /^\d+$/.test(given);

/** A name comes first, since teams do call projects and tasks by numbers. */
function called<T extends { id: number; name: string }>(items: readonly T[], given: string): T[] {
  const named = items.filter(({ name }) => foldCase(name.trim()) === foldCase(given));
  return named.length > 0 ? named : items.filter(({ id }) => String(id) === given);
}

function theOne<T>(kind: string, given: string, matches: T[], describe: (item: T) => string, where = ''): T {
  const [match, rival] = matches;
  if (!match) {
    throw new AppError('NOT_FOUND', `Toggl has no active ${kind} ${quoted(given)}${where} that the token can see.`);
  }
  if (!rival) return match;
  const options = matches.slice(0, MAX_OPTIONS).map(describe).join(', ');
  throw new AppError('INVALID_PARAMS', `Several ${kind}s are called ${quoted(given)}. Give the id of one: ${options}.`);
}

/** Toggl's list where we have it, and otherwise the projects that stored entries name. */
export function knownProjects({ db, lists }: Omit<FieldSearch, 'trustsMemory'>): ListedProject[] {
  const listed = lists.projects.known() ?? [];
  const ids = new Set(listed.map(({ id }) => id));
  return [...listed, ...storedProjects(db).filter(({ id }) => !ids.has(id))];
}

async function findProject({ db, lists, trustsMemory }: FieldSearch, given: string): Promise<ListedProject> {
  const remembered = trustsMemory ? called(lists.projects.known() ?? storedProjects(db), given) : [];
  const matches = remembered.length === 1 ? remembered : called(await lists.projects.fetch(), given);
  return theOne('project', given, matches, ({ id, client }) => `${id} (${client ? oneLine(client) : 'no client'})`);
}

/** `usualId` settles a name that several projects have. */
async function findTask(
  search: FieldSearch,
  given: string,
  project: ListedProject | undefined,
  usualId: number | undefined,
): Promise<ListedTask> {
  const { lists, trustsMemory } = search;
  function among(tasks: ListedTask[]): ListedTask[] {
    const all = called(project ? tasks.filter(({ projectId }) => projectId === project.id) : tasks, given);
    const usual = all.filter(({ projectId }) => projectId === usualId);
    return usual.length > 0 ? usual : all;
  }
  let matches = trustsMemory ? among(lists.tasks.known() ?? []) : [];
  if (matches.length !== 1) matches = among(await lists.tasks.fetch(given));
  if (matches.length === 0 && isId(given)) matches = among(await lists.tasks.fetch(undefined));

  const projectName = (id: number): string =>
    knownProjects(search).find((one) => one.id === id)?.name ?? `Project ${id}`;
  const describe = ({ id, projectId }: ListedTask): string => `${id} (${oneLine(projectName(projectId))})`;
  return theOne('task', given, matches, describe, project ? ` in ${quoted(project.name)}` : '');
}

/** Without a project or a task, the timer gets the project of the latest entry on that entity that has one. */
export async function chooseFields(
  search: FieldSearch,
  entityKey: string,
  wanted: WantedFields,
): Promise<{ fields: EntryFields; warnings: string[] }> {
  const { db, lists, trustsMemory } = search;
  const usual = lastProjectOf(db, entityKey);
  const project = wanted.project === undefined ? undefined : await findProject(search, wanted.project);
  const task = wanted.task === undefined ? undefined : await findTask(search, wanted.task, project, usual?.id);
  const tags = [...new Map(wanted.tags?.map((tag) => [foldCase(tag), tag])).values()];
  const fields = { projectId: task?.projectId ?? project?.id ?? null, taskId: task?.id ?? null, tags };
  if (fields.projectId !== null || !usual) return { fields, warnings: [] };

  const isOpen = trustsMemory || (await lists.projects.fetch()).some(({ id }) => id === usual.id);
  if (isOpen) return { fields: { ...fields, projectId: usual.id }, warnings: [] };
  const closed = `The project last used for it, ${quoted(usual.name)}, is archived or closed to this token.`;
  return { fields, warnings: [closed] };
}

/** Whether a running timer has all that the caller asked for. A default is no reason to restart it. */
export function satisfies(running: EntryFields, fields: EntryFields, wanted: WantedFields): boolean {
  const tags = new Set(running.tags.map(foldCase));
  return (
    (wanted.project === undefined || running.projectId === fields.projectId) &&
    (wanted.task === undefined || running.taskId === fields.taskId) &&
    fields.tags.every((tag) => tags.has(foldCase(tag)))
  );
}

/** What was asked for, over what a running timer on the same entity has. */
export function carriedOver(running: EntryFields, fields: EntryFields, wanted: WantedFields): EntryFields {
  const isPlaced = wanted.project !== undefined || wanted.task !== undefined;
  const projectId = isPlaced ? fields.projectId : (running.projectId ?? fields.projectId);
  return {
    projectId,
    taskId: fields.taskId ?? (projectId === running.projectId ? running.taskId : null),
    tags: fields.tags.length > 0 ? fields.tags : running.tags,
  };
}
