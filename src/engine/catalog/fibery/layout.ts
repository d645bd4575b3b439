import type { EntityFields } from '../../../connectors/fibery/entity-readings.js';
import { databasesCalled, displayName, labelOf } from '../../../connectors/fibery/names.js';
import type { FiberyDatabase, FiberyField } from '../../../connectors/fibery/schema.js';
import { isNumberField } from '../../../connectors/fibery/writer.js';
import type { EntityIdentity } from '../../../core/entities.js';
import type { Settings } from '../../../core/settings/index.js';
import { databasesMeant, holdersOf, pastSchemas, type Holder } from './holders.js';
import { fieldKind, findNamedFields, listNames, noSuchDatabase, type NamedFields } from './named-fields.js';
import { closesLoop, findParentFields, isDerived, parentFieldsOf, type Relation } from './parents.js';
import { readAliases, scopeOf, type Scope } from './scope.js';
import type { SeenName } from './sql.js';
import { hoursPerUnit, type UnitSettings } from './units.js';

export const NAMING_SETTINGS = [
  'FIBERY_DEFAULT_DATABASE',
  'FIBERY_MATCH_DATABASES',
  'FIBERY_PARENT_FIELDS',
  'FIBERY_ESTIMATE_FIELD',
  'FIBERY_DONE_DATE_FIELD',
  'FIBERY_ALIASES',
] as const;
export type NamingSetting = (typeof NAMING_SETTINGS)[number];

/** What the settings mean in one version of the schema. */
export interface Layout {
  databases: FiberyDatabase[];
  /** Where a bare id may point. */
  bareIdDatabases: FiberyDatabase[];
  matchDatabases: FiberyDatabase[];
  fieldsOf(database: FiberyDatabase): EntityFields;
  scopeOf(entity: EntityIdentity): Scope;
  /** The relations in FIBERY_PARENT_FIELDS that lead round in a circle. */
  loop: Relation[];
  /** Estimate fields whose unit gives no time. */
  unusableEstimates: Relation[];
  /** For each setting, the databases or fields that it came to mean, and the names in it that fit nothing. */
  meanings: Record<NamingSetting, { found: { name: string }[]; problems: string[]; databases?: FiberyDatabase[] }>;
}

const NUMBER = fieldKind('number field', isNumberField);
const DATE = fieldKind('date field', ({ type }) => type === 'fibery/date' || type === 'fibery/date-time');

function findDatabases(
  databases: FiberyDatabase[],
  past: Holder[][],
  names: readonly string[],
): { found: FiberyDatabase[]; problems: string[] } {
  return {
    found: [...new Set(names.flatMap((name) => databasesMeant(databases, past, name)))],
    problems: names.filter((name) => databasesMeant(databases, past, name).length === 0).map(noSuchDatabase),
  };
}

function merge(parts: NamedFields[]): NamedFields {
  return { found: parts.flatMap(({ found }) => found), problems: parts.flatMap(({ problems }) => problems) };
}

/** `Bug.Effort` beats a plain `Estimate` for bugs, wherever it stands in the list. */
function chosenFor(database: FiberyDatabase, { found }: NamedFields): FiberyField | undefined {
  const own = found.filter((one) => one.database === database);
  return (own.find(({ qualified }) => qualified) ?? own[0])?.field;
}

function meaningOf({ found, problems }: NamedFields): Layout['meanings'][NamingSetting] {
  const names = found.map(({ database, field }) => `${database.name}.${field.name.replace(/^[^/]*\//, '')}`);
  return {
    found: [...new Set(names)].map((name) => ({ name })),
    problems,
    databases: found.map(({ database }) => database),
  };
}

export function layOut(
  databases: FiberyDatabase[],
  settings: Pick<Settings, NamingSetting> & UnitSettings,
  seen: SeenName[],
): Layout {
  const { FIBERY_DEFAULT_DATABASE: defaultName } = settings;
  const past = pastSchemas(seen);
  const defaults = findDatabases(databases, past, defaultName ? [defaultName] : []);
  if (defaults.found.length > 1) {
    defaults.problems.push(`"${defaultName ?? ''}" may mean ${listNames(defaults.found)}. Write it as Space/Database.`);
  }

  const matched = findDatabases(databases, past, settings.FIBERY_MATCH_DATABASES);
  // Entries that matched a title must not lose it when another database takes the name.
  const matchedBefore = settings.FIBERY_MATCH_DATABASES.flatMap((name) =>
    holdersOf(past, (schema) => databasesCalled(schema, name)),
  ).flatMap(({ uuid }) => databases.filter(({ id }) => id === uuid));
  const parents = merge(settings.FIBERY_PARENT_FIELDS.map((name) => findParentFields(databases, name)));
  // A formula or look-up that happens to have a database's name must not turn the hierarchy on its head.
  parents.found = parents.found.filter(
    (relation) => !(isDerived(relation.field) && closesLoop(relation, parents.found)),
  );
  const estimates = merge(settings.FIBERY_ESTIMATE_FIELD.map((name) => findNamedFields(databases, name, NUMBER)));
  const doneDates = merge(settings.FIBERY_DONE_DATE_FIELD.map((name) => findNamedFields(databases, name, DATE)));

  const { aliases, problems } = readAliases(databases, past, settings.FIBERY_ALIASES);
  // The number that people know a synced record by, such as a pull request's, is not its id in Fibery.
  const bareIdDatabases = defaults.found.length > 0 ? defaults.found : databases.filter(({ kind }) => kind === 'own');
  const known = { databases, bareIdDatabases, defaultName, aliases, seen, past };
  const scopes = new Map<string, Scope>();

  return {
    databases,
    bareIdDatabases,
    loop: parents.found.filter((relation) => closesLoop(relation, parents.found)),
    unusableEstimates: estimates.found.filter(
      ({ database, field }) => chosenFor(database, estimates) === field && hoursPerUnit(field, settings) === undefined,
    ),
    scopeOf(entity) {
      const names = JSON.stringify([entity.database, entity.type]);
      const scope = scopes.get(names) ?? scopeOf(entity, known);
      scopes.set(names, scope);
      return scope;
    },
    matchDatabases: [...new Set([...matched.found, ...matchedBefore])],
    fieldsOf(database) {
      const named = parents.found.flatMap((one) => (one.database === database ? one.field : []));
      const estimate = chosenFor(database, estimates);
      const hours = estimate && hoursPerUnit(estimate, settings);
      return {
        parents: parentFieldsOf(database, named).flatMap(({ name: field, type }) =>
          databases.filter(({ name }) => name === type).map((target) => ({ field, database: target })),
        ),
        estimate: hours === undefined ? undefined : estimate?.name,
        hoursPerUnit: hours ?? 1,
        doneDate: chosenFor(database, doneDates)?.name,
      };
    },
    meanings: {
      FIBERY_DEFAULT_DATABASE: defaults,
      FIBERY_MATCH_DATABASES: { ...matched, databases: matched.found },
      FIBERY_PARENT_FIELDS: meaningOf(parents),
      FIBERY_ESTIMATE_FIELD: meaningOf(estimates),
      FIBERY_DONE_DATE_FIELD: meaningOf(doneDates),
      FIBERY_ALIASES: { found: aliases.map(({ from, to }) => ({ name: `${from} means ${listNames(to)}` })), problems },
    },
  };
}

export const nameOfField = ({ database, field }: Relation): string => `${displayName(database)}.${labelOf(field)}`;

export function loopWarning({ loop }: Layout): string | undefined {
  if (loop.length === 0) return undefined;
  return `${loop.map(nameOfField).join(', ')} lead round in a loop, so work may roll up to its own parts. Leave one out.`;
}
