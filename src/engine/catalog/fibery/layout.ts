import { databasesCalled } from '../../../connectors/fibery/names.js';
import type { FiberyDatabase } from '../../../connectors/fibery/schema.js';
import type { EntityFields } from '../../../connectors/fibery/entity-readings.js';
import { isNumberField } from '../../../connectors/fibery/writer.js';
import type { Settings } from '../../../core/settings/index.js';
import { fieldKind, findNamedFields, listNames, noSuchDatabase, type NamedFields } from './named-fields.js';
import { findParentFields, parentFieldsOf } from './parents.js';

export const NAMING_SETTINGS = [
  'FIBERY_DEFAULT_DATABASE',
  'FIBERY_MATCH_DATABASES',
  'FIBERY_PARENT_FIELDS',
  'FIBERY_ESTIMATE_FIELD',
  'FIBERY_DONE_DATE_FIELD',
] as const;
export type NamingSetting = (typeof NAMING_SETTINGS)[number];

/** What the settings mean in one version of the schema. */
export interface Layout {
  databases: FiberyDatabase[];
  /** Where a bare id may point. */
  bareIdDatabases: FiberyDatabase[];
  matchDatabases: FiberyDatabase[];
  fieldsOf(database: FiberyDatabase): EntityFields;
  /** For each setting, the databases or fields that it came to mean, and the names in it that fit nothing. */
  meanings: Record<NamingSetting, { found: { name: string }[]; problems: string[] }>;
}

const NUMBER = fieldKind('number field', isNumberField);
const DATE = fieldKind('date field', ({ type }) => type === 'fibery/date' || type === 'fibery/date-time');

function findDatabases(
  databases: FiberyDatabase[],
  names: readonly string[],
): { found: FiberyDatabase[]; problems: string[] } {
  return {
    found: [...new Set(names.flatMap((name) => databasesCalled(databases, name)))],
    problems: names.filter((name) => databasesCalled(databases, name).length === 0).map(noSuchDatabase),
  };
}

function merge(parts: NamedFields[]): NamedFields {
  return { found: parts.flatMap(({ found }) => found), problems: parts.flatMap(({ problems }) => problems) };
}

/** `Bug.Effort` beats a plain `Estimate` for bugs, wherever it stands in the list. */
function chosenFor(database: FiberyDatabase, { found }: NamedFields): string | undefined {
  const own = found.filter((one) => one.database === database);
  return (own.find(({ qualified }) => qualified) ?? own[0])?.field.name;
}

function meaningOf({ found, problems }: NamedFields): Layout['meanings'][NamingSetting] {
  const names = found.map(({ database, field }) => `${database.name}.${field.name.replace(/^[^/]*\//, '')}`);
  return { found: [...new Set(names)].map((name) => ({ name })), problems };
}

export function layOut(databases: FiberyDatabase[], settings: Pick<Settings, NamingSetting>): Layout {
  const { FIBERY_DEFAULT_DATABASE: defaultName } = settings;
  const defaults = findDatabases(databases, defaultName ? [defaultName] : []);
  if (defaults.found.length > 1) {
    defaults.problems.push(`"${defaultName ?? ''}" may mean ${listNames(defaults.found)}. Write it as Space/Database.`);
  }
  const matched = findDatabases(databases, settings.FIBERY_MATCH_DATABASES);
  const parents = merge(settings.FIBERY_PARENT_FIELDS.map((name) => findParentFields(databases, name)));
  const estimates = merge(settings.FIBERY_ESTIMATE_FIELD.map((name) => findNamedFields(databases, name, NUMBER)));
  const doneDates = merge(settings.FIBERY_DONE_DATE_FIELD.map((name) => findNamedFields(databases, name, DATE)));

  return {
    databases,
    // The number that people know a synced record by, such as a pull request's, is not its id in Fibery.
    bareIdDatabases: defaults.found.length > 0 ? defaults.found : databases.filter(({ kind }) => kind === 'own'),
    matchDatabases: matched.found,
    fieldsOf(database) {
      const named = parents.found.flatMap((one) => (one.database === database ? one.field : []));
      return {
        parents: parentFieldsOf(database, named).flatMap(({ name: field, type }) =>
          databases.filter(({ name }) => name === type).map((target) => ({ field, database: target })),
        ),
        estimate: chosenFor(database, estimates),
        doneDate: chosenFor(database, doneDates),
      };
    },
    meanings: {
      FIBERY_DEFAULT_DATABASE: defaults,
      FIBERY_MATCH_DATABASES: matched,
      FIBERY_PARENT_FIELDS: meaningOf(parents),
      FIBERY_ESTIMATE_FIELD: meaningOf(estimates),
      FIBERY_DONE_DATE_FIELD: meaningOf(doneDates),
    },
  };
}
