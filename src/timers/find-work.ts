import type { Catalog } from '../catalog/catalog.js';
import type { Linker } from '../catalog/linker.js';
import { suggester } from '../catalog/suggestions.js';
import { entityKey, parseEntityKey, type EntityIdentity } from '../core/entities.js';
import { AppError } from '../core/errors.js';
import { parseReference } from '../core/references.js';
import { foldTitle, oneLine, truncate } from '../core/text.js';
import type { Wait } from '../core/wait.js';
import { knownTitles } from '../store/candidates.js';
import type { Database } from '../store/database.js';
import { identityOf } from '../store/entities.js';
import { keysLabelled, lastWritten } from '../store/timers.js';
import type { Work } from './description.js';

const MAX_OPTIONS = 10;

export interface WorkContext {
  db: Database;
  catalog: Catalog;
  linker: Linker;
}

/** An entity, with whatever else the caller wrote about it. */
type Named = EntityIdentity & { label?: string; project?: string | null };

const quoted = (text: string): string => JSON.stringify(truncate(oneLine(text), 80));

function ambiguous(what: string, keys: string[]): AppError {
  const more = keys.length > MAX_OPTIONS ? ` and ${keys.length - MAX_OPTIONS} more` : '';
  const options = keys.slice(0, MAX_OPTIONS).join(', ');
  return new AppError('INVALID_PARAMS', `${what} is ambiguous. Give one of ${options}${more}.`);
}

/** Open work before finished work, and real titles before the labels that people have written. */
function entityTitled(db: Database, title: string): Named | null {
  const folded = foldTitle(title);
  const matches = folded ? knownTitles(db).filter((known) => foldTitle(known.title) === folded) : [];
  const open = matches.filter(({ done }) => !done);
  const titled = (open.length > 0 ? open : matches).map(({ key }) => key);
  const keys = titled.length > 0 ? titled : keysLabelled(db, title);
  if (keys.length > 1) throw ambiguous(quoted(title), keys);
  return parseEntityKey(keys[0] ?? '');
}

async function identify({ db, catalog, linker }: WorkContext, text: string, wait: Wait): Promise<Named> {
  const key = parseEntityKey(text);
  if (key) return key;
  const reference = parseReference(text, { ...linker.referenceOptions, bareIds: true });
  // "Follow up on #12" may be the title of something other than #12.
  if (reference && (reference.form !== 'bare' || reference.label === '')) return reference;

  const problems = await catalog.refresh(() => [], wait);
  const named = entityTitled(db, text) ?? (linker.referenceOptions.bareIds ? reference : null);
  if (named) return named;
  const close = suggester(db)(text).map((known) => `${known.key} (${quoted(known.title)})`);
  const advice = close.length > 0 ? `The closest: ${close.join(', ')}.` : 'Give its key, reference or URL.';
  throw new AppError('NOT_FOUND', [`No known work has the title ${quoted(text)}.`, advice, ...problems].join(' '));
}

/** Brackets cannot name another workspace. */
function foreignUrl({ workspace, database, type, id }: EntityIdentity): string | null {
  if (!workspace || !database || !type) return null;
  const names = [database, type].map((name) => encodeURIComponent(name.replaceAll(' ', '_')));
  return `https://${workspace}.fibery.io/${names.join('/')}/${id}`;
}

/** What a key, reference, URL or title means. The planner's word comes first, then the caller's, then the store's. */
export async function findWork(
  context: WorkContext,
  text: string,
  wait: Wait,
): Promise<{ work: Work; warnings: string[] }> {
  const named = await identify(context, text.trim(), wait);
  const { row, warnings } = await context.catalog.lookUp(named, wait);
  if (row?.ambiguous) throw ambiguous(row.key, JSON.parse(row.ambiguous) as string[]);
  if (row?.found === 0) {
    throw new AppError('NOT_FOUND', `${row.key} was not found. Check the id, and that the planner's token can see it.`);
  }

  const { system, database, type, id } = row ? identityOf(row) : named;
  const entity = { system, database, type, id, workspace: named.workspace };
  const written = row && lastWritten(context.db, row.id);
  if (row?.done === 1) warnings.push(`${entityKey(entity)} is already finished.`);
  const work = {
    ...entity,
    label: [row?.title, named.label, written?.label].find(Boolean) ?? '',
    project: row?.project ?? named.project ?? written?.project ?? null,
    url: row?.url ?? foreignUrl(entity),
  };
  return { work, warnings };
}
