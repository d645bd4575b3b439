import { databasesCalled, displayName, fieldsCalled } from '../../../connectors/fibery/names.js';
import type { FiberyDatabase, FiberyField } from '../../../connectors/fibery/schema.js';

export interface FieldKind {
  /** Such as "number field". */
  noun: string;
  /** The fields of this kind that a name may mean in one database. */
  find(database: FiberyDatabase, name: string): FiberyField[];
}

export interface NamedFields {
  /** In the setting's order. `qualified` says that the setting named the database too. */
  found: { database: FiberyDatabase; field: FiberyField; qualified: boolean }[];
  problems: string[];
}

export function fieldKind(noun: string, accepts: (field: FiberyField) => boolean): FieldKind {
  return { noun, find: (database, name) => fieldsCalled(database, name).filter(accepts) };
}

export function listNames(items: readonly { name: string }[]): string {
  const shown = items.slice(0, 6).map(displayName).join(', ');
  return items.length > 6 ? `${shown} and ${items.length - 6} more` : shown;
}

export const noSuchDatabase = (name: string): string =>
  `Fibery has no database called "${name}" that the token can see. Write it as Space/Database.`;

/** Looks for a field in each of these databases. One that has two of that name gets neither. */
export function findInEach(holders: readonly FiberyDatabase[], name: string, kind: FieldKind): NamedFields {
  const result: NamedFields = { found: [], problems: [] };
  for (const database of holders) {
    const fields = kind.find(database, name);
    const [field, another] = fields;
    if (another) result.problems.push(`"${name}" may mean ${listNames(fields)} in ${displayName(database)}. Name one.`);
    else if (field) result.found.push({ database, field, qualified: true });
  }
  return result;
}

/** Reads `Field`, which applies to every database that has it, or `Database.Field`. */
export function findNamedFields(databases: readonly FiberyDatabase[], given: string, kind: FieldKind): NamedFields {
  const isEmpty = ({ found, problems }: NamedFields): boolean => found.length + problems.length === 0;
  const anywhere = findInEach(databases, given, kind);
  if (!isEmpty(anywhere)) return { ...anywhere, found: anywhere.found.map((one) => ({ ...one, qualified: false })) };

  // Names may hold dots themselves, so each separator is tried.
  let problem = `No database has a ${kind.noun} called "${given}".`;
  for (const { index } of given.matchAll(/[.:/]/g)) {
    const holders = databasesCalled(databases, given.slice(0, index));
    const name = given.slice(index + 1).trim();
    const within = findInEach(holders, name, kind);
    if (!isEmpty(within)) return within;
    if (holders.length > 0) problem = `There is no ${kind.noun} called "${name}" in ${listNames(holders)}.`;
  }
  return { found: [], problems: [problem] };
}
