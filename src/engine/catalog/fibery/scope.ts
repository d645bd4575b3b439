import { databasesCalled, inSpace, isCalled, splitName } from '../../../connectors/fibery/names.js';
import type { FiberyDatabase } from '../../../connectors/fibery/schema.js';
import type { EntityIdentity } from '../../../core/entities.js';
import { foldName } from '../../../core/text.js';
import { listNames, noSuchDatabase } from './named-fields.js';
import type { SeenName } from './sql.js';

/** The databases that a reference may mean. */
export interface Scope {
  databases: FiberyDatabase[];
  /** The second name is the project. */
  typeIsProject?: boolean;
  /** The database that had these names before the one that has them now. */
  former?:
    | {
        database: FiberyDatabase;
        /** When its successor was first seen, if that had another name before. */ until: number | undefined;
      }
    | undefined;
}

export interface Alias {
  from: string;
  to: FiberyDatabase[];
}

/** What references are read against. */
export interface Names {
  databases: FiberyDatabase[];
  /** Where a bare id may point. */
  bareIdDatabases: FiberyDatabase[];
  aliases: Alias[];
  seen: SeenName[];
}

const partsOf = (name: string): string[] => splitName(name).map(foldName);

/** By the names that Fibery has now. A lone name is a space, and failing that a database. */
export function calledNow(databases: FiberyDatabase[], first: string, second: string | null): FiberyDatabase[] {
  const space = inSpace(databases, first);
  if (second !== null) return space.filter((database) => isCalled(database, second));
  return space.length > 0 ? space : databases.filter((database) => isCalled(database, first));
}

function byAlias({ aliases }: Names, first: string, second: string | null): FiberyDatabase[] {
  const targetOf = (name: string): FiberyDatabase[] =>
    aliases.find(({ from }) => partsOf(from).join('/') === partsOf(name).join('/'))?.to ?? [];
  if (second === null) return targetOf(first);
  const whole = targetOf(`${first}/${second}`);
  return whole.length > 0 ? whole : targetOf(first).filter((database) => isCalled(database, second));
}

function formerlyCalled(databases: FiberyDatabase[], first: string, second: string): FiberyDatabase[] {
  return databases.filter(({ formerNames }) =>
    formerNames?.some((name) => partsOf(name).join('/') === `${foldName(first)}/${foldName(second)}`),
  );
}

/** Old and new names mixed. The schema has no spaces, so a space is known by the databases that were in it. */
function byFormerNames(databases: FiberyDatabase[], first: string, second: string | null): FiberyDatabase[] {
  const hadPart =
    (index: number, part: string) =>
    ({ name, formerNames = [] }: FiberyDatabase): boolean =>
      [name, ...formerNames].some((one) => partsOf(one)[index] === foldName(part));
  const members = databases.filter(hadPart(0, first));
  const successors = inSpace(databases, first).length > 0 ? [] : members.map(({ name }) => partsOf(name)[0]);
  const space = databases.filter(
    (database) => members.includes(database) || successors.includes(partsOf(database.name)[0]),
  );
  if (second !== null) return space.filter(hadPart(1, second));
  return space.length > 0 ? space : databases.filter(hadPart(1, first));
}

function formerHolder(
  { databases, seen }: Names,
  holder: FiberyDatabase,
  first: string,
  second: string,
): Scope['former'] {
  const [database, another] = formerlyCalled(databases, first, second).filter((one) => one !== holder);
  if (!database || another) return undefined;
  const until = holder.formerNames && seen.find(({ uuid, name }) => uuid === holder.id && name === holder.name)?.seenAt;
  return { database, until };
}

export function scopeOf(
  { database: first, type: second }: Pick<EntityIdentity, 'database' | 'type'>,
  names: Names,
): Scope {
  const { databases } = names;
  if (first === null)
    return {
      databases:
        second === null
          ? names.bareIdDatabases
          : databasesCalled(databases, second).filter((one) =>
              [one.name, ...(one.formerNames ?? [])].some((name) => isCalled({ name }, second)),
            ),
    };

  const current = calledNow(databases, first, second);
  if (current[0])
    return {
      databases: current,
      former: second !== null && current.length === 1 ? formerHolder(names, current[0], first, second) : undefined,
    };
  const readings = [
    byAlias(names, first, second),
    second === null ? [] : formerlyCalled(databases, first, second),
    byFormerNames(databases, first, second),
  ];
  const found = readings.find(({ length }) => length > 0);
  if (found || second === null) return { databases: found ?? [] };

  // The pair names no database, so it may be a database and a project. A database that was deleted is not that, and
  // after the name of a mere space a mistyped database is likelier.
  const wasDatabase = names.seen.some(
    ({ name }) => partsOf(name).join('/') === `${foldName(first)}/${foldName(second)}`,
  );
  const [only, another] = scopeOf({ database: first, type: null }, names).databases;
  const isDatabaseName = only && (inSpace(databases, first).length === 0 || isCalled(only, first));
  return isDatabaseName && !another && !wasDatabase ? { databases: [only], typeIsProject: true } : { databases: [] };
}

/** Reads FIBERY_ALIASES. The left side is `Space/Database` or a lone name, and the right a database or a space. */
export function readAliases(
  databases: FiberyDatabase[],
  items: readonly string[],
): { aliases: Alias[]; problems: string[] } {
  const result: ReturnType<typeof readAliases> = { aliases: [], problems: [] };
  for (const item of items) {
    const [from = '', target = ''] = item.split('=').map((part) => part.trim());
    const [space, label] = splitName(from);
    const to = databasesCalled(databases, target);
    const isSpace = !space && inSpace(databases, target).length === to.length;
    if (calledNow(databases, space || label, space ? label : null).length > 0)
      result.problems.push(`"${from}" exists in Fibery, so its alias is not used.`);
    else if (to.length === 0) result.problems.push(noSuchDatabase(target));
    else if (to.length > 1 && !isSpace)
      result.problems.push(`"${target}" may mean ${listNames(to)}. Write it as Space/Database.`);
    else if (result.aliases.some((alias) => partsOf(alias.from).join() === partsOf(from).join()))
      result.problems.push(`"${from}" has two aliases. The first is used.`);
    else result.aliases.push({ from, to });
  }
  return result;
}
