import { findById } from '../../connectors/todoist/by-id.js';
import { taskSchema, type Task } from '../../connectors/todoist/shapes.js';
import { AppError } from '../../core/errors.js';
import { findEntityInput } from '../../core/references.js';
import { foldTitle, oneLine, truncate } from '../../core/text.js';
import type { TaskContext } from './context.js';
import { allOpenTasks, readTask } from './read-tasks.js';

const MAX_LISTED = 10;
/** Today's ids. Trying the id first saves listing every task; a title that looks like one is still found. */
const LOOKS_LIKE_ID = /^(?=.*\d)[A-Za-z\d]{16,64}$/;

export interface TitleSearch {
  /** The tasks whose titles count. Default all open ones. */
  among?: () => Promise<Task[]>;
  /** What they are, for an error. */
  kind?: string;
  /** Whether a part of one title will do. It is a guess, so nothing is changed on it. */
  allowPart?: boolean;
}

function listed(tasks: Task[]): string {
  const lines = tasks.slice(0, MAX_LISTED).map(({ id, content }) => `${id} (${truncate(oneLine(content), 80)})`);
  return lines.join(', ') + (tasks.length > MAX_LISTED ? ` and ${tasks.length - MAX_LISTED} more` : '');
}

/** Gives a function that finds a task by its id, key, reference, URL or title. It lists tasks at most once. */
export function taskFinder(context: TaskContext, search: TitleSearch = {}): (name: string) => Promise<Task> {
  const { among = () => allOpenTasks(context, {}), kind = 'open task', allowPart = false } = search;
  let candidates: Task[] | undefined;

  return async (name) => {
    const entity = findEntityInput(name);
    const referredId = entity?.system === 'todoist' ? entity.id : undefined;
    // Text round a reference may be the title of a task that mentions another.
    if (referredId !== undefined && !/\s/.test(name)) return readTask(context, referredId);
    const byId =
      LOOKS_LIKE_ID.test(name) && (await findById(context.todoist.client, `/tasks/${name}`, taskSchema, context.call));
    if (byId) return byId;

    candidates ??= await among();
    const wanted = foldTitle(name);
    const exact = candidates.filter(({ id, content }) => id === name || foldTitle(content) === wanted);
    if (exact.length === 0 && referredId !== undefined) return readTask(context, referredId);
    const partial = candidates.filter(({ content }) => wanted !== '' && foldTitle(content).includes(wanted));
    const matches = exact.length === 0 && allowPart ? partial : exact;
    if (matches[0] && matches.length === 1) return matches[0];

    const quoted = JSON.stringify(truncate(name, 100));
    if (matches.length > 1)
      throw new AppError('INVALID_PARAMS', `Several tasks match ${quoted}. Give one of ${listed(matches)}.`);
    const hint = partial.length > 0 ? ` Did you mean ${listed(partial)}?` : '';
    throw new AppError('NOT_FOUND', `No ${kind} has the id or title ${quoted}.${hint}`);
  };
}
