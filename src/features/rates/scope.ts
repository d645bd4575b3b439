import { fetchProjects } from '../../connectors/toggl/timer-fields.js';
import { AppError } from '../../core/errors.js';
import { advice, listed, quoted } from '../../core/names.js';
import { foldText } from '../../core/text.js';
import { timeLeft } from '../../core/wait.js';
import { resolveUsers } from '../../engine/reports/people.js';
import type { Context } from '../../surfaces/operations/operation.js';
import { storedProjects, type Project } from './sql.js';

export interface ScopeInput {
  client?: string | undefined;
  toggl_project?: string | undefined;
  user_id?: string | undefined;
}

/** Whose time a rate is for. With none of these, it is the workspace's. */
export interface Scope {
  client: string | null;
  project: Project | undefined;
  userId: number | null;
}

/** Files and the demo cost nothing to read, and name their people and projects only in their entries. */
async function learnNames({ services: { mirror }, wait }: Context): Promise<void> {
  if (mirror.source.kind === 'api') await mirror.roster.ensure(mirror.ttlMs, wait);
  else await mirror.history.ensure(wait);
}

/** The projects that fit, and all there are. Toggl is asked only if no stored one fits, as for one with no time yet. */
async function search(
  { services: { db, toggl, mirror }, wait }: Context,
  fits: (project: Project) => boolean,
): Promise<{ found: Project[]; all: Project[] }> {
  const all = storedProjects(db);
  if (toggl && !all.some(fits)) {
    const { account } = await mirror.roster.ensure(Infinity, wait);
    all.push(...(await fetchProjects(toggl, account.workspaceId, { patienceMs: timeLeft(wait) })));
  }
  return { found: all.filter(fits), all };
}

function notFound(kind: string, asked: string, names: (string | null)[], { services }: Context): AppError {
  const known = [...new Set(names.filter((name) => name !== null))];
  const hint = services.toggl ? ' An archived one is known once `hourbridge sync` has fetched its time.' : '';
  return new AppError('NOT_FOUND', `There is no ${kind} ${quoted(asked)}. ${advice(asked, known)}${hint}`);
}

async function findClient(asked: string, context: Context): Promise<Project> {
  const { found, all } = await search(context, ({ client }) => client !== null && foldText(client) === foldText(asked));
  if (found[0]) return found[0];
  const names = all.map(({ client }) => client);
  throw notFound('client', asked, names, context);
}

async function findProject(asked: string, context: Context): Promise<Project> {
  const { found, all } = await search(context, ({ id, name }) =>
    [foldText(name), String(id)].includes(foldText(asked)),
  );
  const [project, other] = found;
  const names = all.map(({ name }) => name);
  if (!project) throw notFound('Toggl project', asked, names, context);
  if (!other) return project;
  const options = found.map(({ id, client }) => `${id} (${client === null ? 'no client' : quoted(client)})`);
  throw new AppError(
    'INVALID_PARAMS',
    `${quoted(asked)} fits ${found.length} Toggl projects. Give the id of one: ${listed(options)}.`,
  );
}

export async function resolveScope(input: ScopeInput, context: Context): Promise<Scope> {
  const { client, toggl_project: project, user_id: user } = input;
  if (client !== undefined && (project ?? user) !== undefined) {
    throw new AppError(
      'INVALID_PARAMS',
      'A rate is for a client, a project, a person, or a person on a project. Give client alone, or leave it out.',
    );
  }
  if ((client ?? project ?? user) !== undefined) await learnNames(context);
  return {
    // Any of a person's accounts will do, since a rate holds for them all.
    userId: resolveUsers(context.services.db, user, undefined)?.[0] ?? null,
    client: client === undefined ? null : (await findClient(client, context)).client,
    project: project === undefined ? undefined : await findProject(project, context),
  };
}

/** The project of that name or id, or any one project of the client of that name. */
export async function findProjectOf(kind: 'project' | 'client', asked: string, context: Context): Promise<Project> {
  await learnNames(context);
  return kind === 'client' ? findClient(asked, context) : findProject(asked, context);
}
