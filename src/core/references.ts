import { parseEntityKey, todoistTask, type EntityIdentity } from './entities.js';
import { AppError } from './errors.js';
import { entityAtUrl, numericId, todoistId, type FiberyHome } from './reference-urls.js';
import { foldName, truncate } from './text.js';

/** What a description points at. `label` and `project` are not part of the entity's identity. */
export interface Reference extends EntityIdentity {
  form: 'qualified' | 'url' | 'bare';
  label: string;
  project: string | null;
}

export interface ReferenceOptions {
  /** Whether `#123` with no brackets counts. Defaults to true. */
  bareIds?: boolean;
  /** When set, URLs of other Fibery workspaces are kept apart from ours. */
  fiberyHome?: FiberyHome | undefined;
}

/** A reference and where it stands in the text. */
export type Found = Omit<Reference, 'label'> & { from: number; to: number };

// Neither alternative can backtrack, and the scan never returns to text it has passed, which keeps it linear.
const CANDIDATE = /(?:https?|todoist):\/\/[^\s<>"[\]]+|#[A-Za-z0-9]+/gi;
const BRACKET_GROUP = /\s*\[([^[\]]*)\]/y;
const URL_TRAILERS = `.,;:!?)}'’”»。、）`;
const JOINS_BEFORE = /[\p{L}\p{N}\p{M}_#&/]$/u;
const JOINS_AFTER = /^(?:[\p{L}\p{N}\p{M}_#]|[.:]\d)/u;

function readGroups(text: string, from: number): { groups: (string | null)[]; to: number } {
  const groups: (string | null)[] = [];
  let to = (BRACKET_GROUP.lastIndex = from);
  for (let match; (match = BRACKET_GROUP.exec(text)); to = BRACKET_GROUP.lastIndex) {
    const value = (match[1] ?? '').trim();
    groups.push(foldName(value) ? value : null);
  }
  return { groups, to };
}

function readId(text: string, from: number, token: string): Found | undefined {
  const { groups, to } = readGroups(text, from + 1 + token.length);
  const [database = null, type = null, project = null] = groups;
  if (database !== null && foldName(database) === 'todoist') {
    const id = todoistId(token);
    return id ? { ...todoistTask(id), form: 'qualified', project, from, to } : undefined;
  }

  const id = numericId(token);
  if (!id) return undefined;
  const form = groups.some((group) => group !== null) ? 'qualified' : 'bare';
  const joined = JOINS_BEFORE.test(text.slice(Math.max(0, from - 2), from)) || JOINS_AFTER.test(text.slice(to, to + 2));
  return form === 'bare' && joined ? undefined : { system: 'fibery', database, type, id, form, project, from, to };
}

function readUrl(text: string, from: number, length: number, home?: FiberyHome): Found | undefined {
  let to = from + length;
  while (URL_TRAILERS.includes(text.charAt(to - 1))) to--;
  const entity = entityAtUrl(text.slice(from, to), home);
  if (!entity) return undefined;
  const wrapped = ['()', '<>', '[]'].includes(text.charAt(from - 1) + text.charAt(to)) ? 1 : 0;
  return { ...entity, form: 'url', project: null, from: from - wrapped, to: to + wrapped };
}

/** Every reference in a description, from left to right, bare ones included. */
export function findReferences(text: string, fiberyHome?: FiberyHome): Found[] {
  const all: Found[] = [];
  CANDIDATE.lastIndex = 0;
  for (let match; (match = CANDIDATE.exec(text));) {
    const [token] = match;
    const found = token.startsWith('#')
      ? readId(text, match.index, token.slice(1))
      : readUrl(text, match.index, token.length, fiberyHome);
    if (!found) continue;
    all.push(found);
    CANDIDATE.lastIndex = Math.max(CANDIDATE.lastIndex, found.to);
  }
  return all;
}

export function winnerOf(all: readonly Found[], bareIds = true): Found | undefined {
  return all.findLast(({ form }) => form !== 'bare') ?? (bareIds ? all.at(-1) : undefined);
}

/** The rightmost qualified reference or URL in a description; failing that, the rightmost bare one. */
export function parseReference(text: string, { bareIds, fiberyHome }: ReferenceOptions = {}): Reference | null {
  const winner = winnerOf(findReferences(text, fiberyHome), bareIds);
  if (!winner) return null;
  const { from, to, ...reference } = winner;
  return { ...reference, label: text.slice(0, from).trim() || text.slice(to).trim() };
}

/** Writes a description that `parseReference` reads back as the same entity. */
export function formatReference(entity: EntityIdentity & { label?: string; project?: string | null }): string {
  const { system, id, database, type, project } = entity;
  const names = system === 'todoist' ? ['Todoist', 'Task', project] : [database, type, project];
  while (names.length > 0 && !names.at(-1)) names.pop();
  const groups = names.map((name) => `[${(name ?? '').replaceAll('[', '(').replaceAll(']', ')').trim()}]`);
  return [entity.label?.trim(), `#${id}`, ...groups].filter(Boolean).join(' ');
}

/** Reads an entity given as a key, a reference or a URL. */
export function findEntityInput(text: string, { fiberyHome }: ReferenceOptions = {}): EntityIdentity | null {
  return parseEntityKey(text.trim()) ?? parseReference(text, { fiberyHome });
}

export function parseEntityInput(text: string, options: ReferenceOptions = {}): EntityIdentity {
  const entity = findEntityInput(text, options);
  if (entity) return entity;
  throw new AppError(
    'INVALID_PARAMS',
    `${JSON.stringify(truncate(text, 80))} is not an entity. Give a key (fibery:scrum/task/456), ` +
      'a reference (#456 [Scrum] [Task]) or a Fibery or Todoist URL.',
  );
}
