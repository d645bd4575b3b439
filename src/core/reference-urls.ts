import { percentDecode, todoistTask, type EntityIdentity } from './entities.js';
import { foldName } from './text.js';

/** Our own Fibery workspace: its name under fibery.io, and the host at which we reach it. */
export interface FiberyHome {
  workspace: string;
  host: string;
}

const TODOIST_HOSTS = new Set(['todoist.com', 'www.todoist.com', 'app.todoist.com']);

/** Leading zeros are dropped, and 0 is no id. */
export function numericId(digits: string): string | null {
  return /^\d+$/.test(digits) ? digits.replace(/^0+/, '') || null : null;
}

export function todoistId(text: string): string | null {
  if (!/^[A-Za-z0-9]+$/.test(text)) return null;
  return /^\d+$/.test(text) ? numericId(text) : text;
}

const afterSlug = (segment: string): string => segment.slice(segment.lastIndexOf('-') + 1);

function fromTodoist(url: URL): EntityIdentity | null {
  const inQuery = url.protocol === 'todoist:' ? url.host === 'task' : url.pathname === '/showTask';
  // A task opens over any view, and older addresses have it after the #.
  const inPath = (/^\/app\/(?:[^/]+\/)*?task\/([^/]+)/.exec(url.pathname) ??
    /^#(?:[^/]*\/)*?task\/([^/?&]+)/.exec(percentDecode(url.hash)))?.[1];
  const id = todoistId(inQuery ? (url.searchParams.get('id') ?? '') : afterSlug(inPath ?? ''));
  return id ? todoistTask(id) : null;
}

function fromFibery(url: URL, workspace: string | undefined): EntityIdentity | null {
  const segments = url.pathname.split('/').filter(Boolean);
  // With two segments only, the address may be a view or a document.
  const [space, database, last] = segments[0] === '@public' ? segments.slice(1) : segments;
  const id = numericId(afterSlug(last ?? ''));
  const [first = '', second = ''] = [space, database].map((name) => percentDecode(name ?? '').replaceAll('_', ' '));
  if (!id || !foldName(first) || !foldName(second)) return null;
  return { system: 'fibery', database: first, type: second, id, ...(workspace && { workspace }) };
}

export function fiberyWorkspaceOf(host: string): string | undefined {
  return /^([a-z0-9-]+)\.fibery\.io$/.exec(host)?.[1];
}

export function entityAtUrl(text: string, home?: FiberyHome): EntityIdentity | null {
  if (!URL.canParse(text)) return null;
  const url = new URL(text);
  if (url.protocol === 'todoist:' || TODOIST_HOSTS.has(url.host)) return fromTodoist(url);
  if (url.host === home?.host) return fromFibery(url, undefined);
  const workspace = fiberyWorkspaceOf(url.host);
  if (!workspace) return null;
  return fromFibery(url, home && home.workspace !== workspace ? workspace : undefined);
}
