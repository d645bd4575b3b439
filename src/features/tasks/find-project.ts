import { readAll } from '../../connectors/todoist/lists.js';
import { projectSchema, sectionSchema, type Project } from '../../connectors/todoist/shapes.js';
import { AppError } from '../../core/errors.js';
import { foldText, globMatcher, oneLine, truncate } from '../../core/text.js';
import type { TaskContext } from './context.js';
import type { Place } from './fields.js';

interface Named {
  id: string;
  name: string;
}

export function readProjects({ todoist, call }: TaskContext): Promise<Project[]> {
  return readAll(todoist.client, { path: '/projects', item: projectSchema }, call);
}

/** By id or glob. A pattern that fits nothing is an error, since it is more likely mistyped than meant. */
export function allMatching<T extends Named>(kind: string, options: T[], pattern: string): [T, ...T[]] {
  const matches = globMatcher(pattern);
  const [first, ...rest] = options.filter(({ id, name }) => id === pattern || matches(name));
  if (first) return [first, ...rest];
  const known = truncate(oneLine(options.map(({ name }) => name).join(', ')), 300) || 'none';
  throw new AppError('NOT_FOUND', `No ${kind} matches ${JSON.stringify(pattern)}. There are: ${known}.`);
}

function oneMatching<T extends Named>(kind: string, options: T[], pattern: string): T {
  const exact = options.filter(({ name }) => foldText(name) === foldText(pattern));
  const [only, ...others] = allMatching(kind, exact.length > 0 ? exact : options, pattern);
  if (others.length === 0) return only;
  const listed = [only, ...others].map(({ id, name }) => `${id} (${oneLine(name)})`).join(', ');
  throw new AppError('INVALID_PARAMS', `Several ${kind}s match ${JSON.stringify(pattern)}. Give one of ${listed}.`);
}

/** A project, or a section of it, by name or id. */
export async function findPlace(
  context: TaskContext,
  project: string,
  section?: string,
): Promise<{ place: Place; name: string }> {
  const { id, name } = oneMatching('project', await readProjects(context), project);
  if (section === undefined) return { place: { project_id: id }, name };
  const list = { path: '/sections', query: { project_id: id }, item: sectionSchema };
  const found = oneMatching('section', await readAll(context.todoist.client, list, context.call), section);
  return { place: { section_id: found.id }, name: `${name} / ${found.name}` };
}
