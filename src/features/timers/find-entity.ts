import { entityKey, parseEntityKey, type EntityIdentity } from '../../core/entities.js';
import { AppError } from '../../core/errors.js';
import { listed, quoted } from '../../core/names.js';
import { parseReference } from '../../core/references.js';
import { compareText, foldTitle } from '../../core/text.js';
import { timeLeft, type Wait } from '../../core/wait.js';
import type { Catalog } from '../../engine/catalog/catalog.js';
import type { Linker } from '../../engine/catalog/linker.js';
import { indexTexts } from '../../engine/catalog/suggestions/text-index.js';
import { knownTitles } from '../../store/candidates.js';
import type { Database } from '../../store/database.js';
import { identityOf } from '../../store/entities.js';
import type { TimedEntity } from './description.js';
import { keysLabelled, lastWritten } from './sql.js';

export interface EntitySearchContext {
  db: Database;
  catalog: Catalog;
  linker: Linker;
}

/** An entity, with whatever else the caller wrote about it. */
type Named = EntityIdentity & { label?: string; project?: string | null };

interface Match {
  key: string;
  done: boolean;
}

function ambiguous(what: string, keys: string[]): AppError {
  return new AppError('INVALID_PARAMS', `${what} is ambiguous. Give one of ${listed(keys)}.`);
}

/** What the store knows by that title in any case, and what the planners find by it as typed. */
const MIN_LIKENESS = 0.4;

async function entitiesTitled(
  { db, catalog }: EntitySearchContext,
  title: string,
  wait: Wait,
): Promise<{ matches: Match[]; problems: string[] }> {
  const { warnings: problems } = await catalog.refresh(() => [], wait);
  const folded = foldTitle(title);
  const known = folded ? knownTitles(db).filter((one) => foldTitle(one.title) === folded) : [];
  const isDone = new Map(known.map(({ key, done }) => [key, done === 1]));
  for (const planner of catalog.planners) {
    try {
      const found = (await planner.titled?.(title, { patienceMs: timeLeft(wait) })) ?? [];
      for (const { entity, closedDay } of found) isDone.set(entityKey(entity), closedDay !== null);
    } catch (error) {
      if (!(error instanceof AppError)) throw error;
      problems.push(`${planner.name} could not be searched for the title. ${error.message}`);
    }
  }
  return {
    matches: [...isDone.keys()].sort(compareText).map((key) => ({ key, done: isDone.get(key) === true })),
    problems,
  };
}

/** Open work before finished work, and real titles before the labels that people have written. */
function choose(db: Database, title: string, matches: Match[]): Named | null {
  const open = matches.filter(({ done }) => !done);
  const titled = (open.length > 0 ? open : matches).map(({ key }) => key);
  const keys = titled.length > 0 ? titled : keysLabelled(db, title);
  if (keys.length > 1) throw ambiguous(quoted(title), keys);
  return parseEntityKey(keys[0] ?? '');
}

/** Closest first, and then open before finished. */
function closestTitles(db: Database, text: string): { key: string; title: string }[] {
  const known = knownTitles(db);
  const likeness = indexTexts(known.map(({ title }) => title)).likeness(text);
  return known
    .map((one, index) => ({ ...one, likeness: likeness[index] ?? 0 }))
    .filter((one) => one.likeness >= MIN_LIKENESS)
    .sort((a, b) => b.likeness - a.likeness || a.done - b.done)
    .slice(0, 3);
}

async function identify(
  context: EntitySearchContext,
  text: string,
  wait: Wait,
): Promise<{ named: Named; problems: string[] }> {
  const { db, linker } = context;
  const key = parseEntityKey(text);
  if (key) return { named: key, problems: [] };
  const reference = parseReference(text, { ...linker.referenceOptions, bareIds: true });
  // "Follow up on #12" may be the title of something other than #12.
  if (reference && (reference.form !== 'bare' || reference.label === '')) return { named: reference, problems: [] };

  const { matches, problems } = await entitiesTitled(context, text, wait);
  const named = choose(db, text, matches) ?? (linker.referenceOptions.bareIds ? reference : null);
  if (named) return { named, problems };
  const close = closestTitles(db, text).map((known) => `${known.key} (${quoted(known.title)})`);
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
export async function findEntityToTime(
  context: EntitySearchContext,
  text: string,
  wait: Wait,
): Promise<{ timed: TimedEntity; warnings: string[] }> {
  const { named, problems } = await identify(context, text.trim(), wait);
  const { row, warnings } = await context.catalog.lookUp(named, wait);
  if (row?.ambiguous) throw ambiguous(row.key, JSON.parse(row.ambiguous) as string[]);
  if (row?.found === 0) {
    throw new AppError('NOT_FOUND', `${row.key} was not found. Check the id, and that the planner's token can see it.`);
  }

  const { system, database, type, id } = row ? identityOf(row) : named;
  const entity = { system, database, type, id, workspace: named.workspace };
  const written = row && lastWritten(context.db, row.id);
  if (row?.done === 1) warnings.push(`${entityKey(entity)} is already finished.`);
  const timed = {
    ...entity,
    label: [row?.title, named.label, written?.label].find(Boolean) ?? '',
    project: row?.project ?? named.project ?? written?.project ?? null,
    url: row?.url ?? foreignUrl(entity),
  };
  return { timed, warnings: [...new Set([...problems, ...warnings])] };
}
