import { CommandError } from '../../../connectors/fibery/commands.js';
import { displayName } from '../../../connectors/fibery/names.js';
import { entityReading } from '../../../connectors/fibery/entity-readings.js';
import type { Check } from '../../../core/checks.js';
import { plural } from '../../../core/text.js';
import { NAMING_SETTINGS, type Layout, type NamingSetting } from './layout.js';
import type { Read } from './look-up.js';
import { listNames } from './named-fields.js';
import { selfParents } from './parents.js';

const WHEN_UNSET: Record<NamingSetting, string> = {
  FIBERY_DEFAULT_DATABASE: 'a bare #123 resolves only if a single database has that id',
  FIBERY_MATCH_DATABASES: 'no entry is matched to Fibery by its title',
  FIBERY_PARENT_FIELDS: 'time rolls up only within a database',
  FIBERY_ESTIMATE_FIELD: 'entities have no estimate',
  FIBERY_DONE_DATE_FIELD: 'work counts as finished on the day it was last changed',
};

/** Runs the real query against every database that a bare id or a setting can lead to, for an id that none has. */
export async function checkReading(layout: Layout, read: Read): Promise<Omit<Check, 'name'>> {
  const own = layout.databases.filter(({ kind }) => kind === 'own');
  const results = await read(
    [...new Set([...own, ...layout.bareIdDatabases, ...layout.matchDatabases])].map((database) => ({
      ...entityReading(database, layout.fieldsOf(database)),
      where: { field: database.roles.publicId, values: ['0'] },
    })),
  );
  const [error, ...more] = results.flatMap(({ rows }) => (rows instanceof CommandError ? rows : []));
  if (error) {
    const others = more.length > 0 ? ` ${plural(more.length, 'other database')} failed too.` : '';
    return { status: 'warning', message: `${error.message}${others} Check what the token's user may see.` };
  }
  if (results.length === 0) return { status: 'warning', message: "The token's user sees no database. Give it access." };
  return { status: 'ok', message: `The token can read ${plural(results.length, 'database')}.` };
}

export function checkSettings(layout: Layout): Check[] {
  const settings = NAMING_SETTINGS.map((name): Check => {
    const { found, problems } = layout.meanings[name];
    if (problems.length > 0) return { name, status: 'failed', message: problems.join(' ') };
    if (found.length > 0) return { name, status: 'ok', message: listNames(found) };
    return { name, status: 'skipped', message: `Not set, so ${WHEN_UNSET[name]}.` };
  });
  const undecided = layout.databases.flatMap((database): Check[] => {
    const rivals = selfParents(database);
    const isSettled = layout.fieldsOf(database).parents.some((parent) => parent.database === database);
    if (database.kind !== 'own' || rivals.length < 2 || isSettled) return [];
    const message =
      `Any of ${listNames(rivals)} may be the parent in ${displayName(database)}, so none is followed. ` +
      'Name one in FIBERY_PARENT_FIELDS.';
    return [{ name: 'fibery parents', status: 'warning', message }];
  });
  return [...settings, ...undecided];
}
