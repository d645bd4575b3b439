import { databasesCalled, inSpace, isCalled, splitName, type Named } from '../../../connectors/fibery/names.js';
import type { FiberyDatabase } from '../../../connectors/fibery/schema.js';
import type { EntityIdentity } from '../../../core/entities.js';
import { foldName } from '../../../core/text.js';
import { asDeleted, databasesMeant, holdersOf, type Holder } from './holders.js';
import { listNames, noSuchDatabase } from './named-fields.js';
import type { SeenName } from './sql.js';

/** The databases that a reference may mean. */
export interface Scope {
  databases: FiberyDatabase[];
  /** The second name is the project. */
  typeIsProject?: boolean;
  /** Set when the names have changed hands. `database` is the holder as it is now, unless it has been deleted. */
  holders?: (Holder & { database: FiberyDatabase | undefined })[];
}

export interface Alias {
  from: string;
  target: string;
  to: FiberyDatabase[];
}

/** What references are read against. */
export interface Names {
  databases: FiberyDatabase[];
  /** Where a bare id may point. */
  bareIdDatabases: FiberyDatabase[];
  defaultName: string | undefined;
  aliases: Alias[];
  seen: SeenName[];
  past: Holder[][];
}

const partsOf = (name: string): string[] => splitName(name).map(foldName);

/** By the names that Fibery has now. A lone name is a space, and failing that a database. */
export function calledNow<T extends Named>(databases: T[], first: string, second: string | null): T[] {
  const space = inSpace(databases, first);
  if (second !== null) return space.filter((database) => isCalled(database, second));
  return space.length > 0 ? space : databases.filter((database) => isCalled(database, first));
}

function byAlias<T extends Named>(databases: T[], aliases: Alias[], first: string, second: string | null): T[] {
  const targetOf = (name: string): T[] =>
    aliases.flatMap(({ from, target }) =>
      partsOf(from).join('/') === partsOf(name).join('/') ? databasesCalled(databases, target) : [],
    );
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

type Asked = Pick<EntityIdentity, 'database' | 'type'>;

/** What a reference meant under the names of one time, with no regard to those before. */
function meaningIn(schema: Holder[], { database: first, type: second }: Asked, names: Names): Holder[] {
  if (first === null) {
    if (second !== null) return schema.filter((holder) => isCalled(holder, second));
    return names.defaultName ? databasesCalled(schema, names.defaultName) : [];
  }
  const isAlias =
    calledNow(names.databases, first, second).length === 0 &&
    byAlias(names.databases, names.aliases, first, second).length > 0;
  return isAlias ? byAlias(schema, names.aliases, first, second) : calledNow(schema, first, second);
}

export function scopeOf(asked: Asked, names: Names): Scope {
  const { databases } = names;
  const holders = holdersOf(names.past, (schema) => meaningIn(schema, asked, names)).map((holder) => ({
    ...holder,
    database: databases.find(({ id }) => id === holder.uuid),
  }));
  if (holders.length > 0)
    return { databases: [holders.findLast(({ database }) => database)?.database ?? []].flat(), holders };

  // Where a name fitted several databases the id told which, and it still does after one of them has lost the name.
  const namesakes = names.past
    .map((schema) => meaningIn(schema, asked, names))
    .filter(({ length }) => length > 1)
    .flat();
  const scope = scopeByName(asked, names);
  const missed = databases.filter(
    (one) => !scope.databases.includes(one) && namesakes.some(({ uuid }) => uuid === one.id),
  );
  return missed.length > 0 ? { databases: [...scope.databases, ...missed] } : scope;
}

function scopeByName({ database: first, type: second }: Asked, names: Names): Scope {
  const { databases } = names;
  if (first === null) {
    if (second === null) return { databases: names.bareIdDatabases };
    const hadName = (one: FiberyDatabase): boolean =>
      [one.name, ...(one.formerNames ?? [])].some((name) => isCalled({ name }, second));
    return { databases: databasesCalled(databases, second).filter(hadName) };
  }
  const readings = [
    calledNow(databases, first, second),
    byAlias(databases, names.aliases, first, second),
    second === null ? [] : formerlyCalled(databases, first, second),
    byFormerNames(databases, first, second),
  ];
  const found = readings.find(({ length }) => length > 0);
  if (found || second === null) return { databases: found ?? [] };

  // The pair names no database, so it may be a database and a project. A database that was deleted is not that, and
  // after the name of a mere space a mistyped database is likelier.
  const wasDatabase = names.seen
    .flatMap(({ name }) => [name, asDeleted(name)])
    .some((name) => partsOf(name).join('/') === `${foldName(first)}/${foldName(second)}`);
  const alone = scopeOf({ database: first, type: null }, names);
  const [only, another] = alone.databases;
  const isDatabaseName = only && (inSpace(databases, first).length === 0 || isCalled(only, first));
  return isDatabaseName && !another && !wasDatabase ? { ...alone, typeIsProject: true } : { databases: [] };
}

/** Reads FIBERY_ALIASES. The left side is `Space/Database` or a lone name, and the right a database or a space. */
export function readAliases(
  databases: FiberyDatabase[],
  past: Holder[][],
  items: readonly string[],
): { aliases: Alias[]; problems: string[] } {
  const result: ReturnType<typeof readAliases> = { aliases: [], problems: [] };
  for (const item of items) {
    const [from = '', target = ''] = item.split('=').map((part) => part.trim());
    const [space, label] = splitName(from);
    const to = databasesMeant(databases, past, target);
    const isSpace = !space && inSpace(databases, target).length === to.length;
    if (calledNow(databases, space || label, space ? label : null).length > 0)
      result.problems.push(`"${from}" exists in Fibery, so its alias is not used.`);
    else if (to.length === 0) result.problems.push(noSuchDatabase(target));
    else if (to.length > 1 && !isSpace)
      result.problems.push(`"${target}" may mean ${listNames(to)}. Write it as Space/Database.`);
    else if (result.aliases.some((alias) => partsOf(alias.from).join() === partsOf(from).join()))
      result.problems.push(`"${from}" has two aliases. The first is used.`);
    else result.aliases.push({ from, target, to });
  }
  return result;
}
