import { CommandError } from '../../../connectors/fibery/commands.js';
import { entityReading } from '../../../connectors/fibery/entity-readings.js';
import { displayName } from '../../../connectors/fibery/names.js';
import type { FiberyDatabase } from '../../../connectors/fibery/schema.js';
import type { Check } from '../../../core/checks.js';
import { plural } from '../../../core/text.js';
import { loopWarning, nameOfField, NAMING_SETTINGS, type Layout, type NamingSetting } from './layout.js';
import type { Read } from './look-up.js';
import { listNames } from './named-fields.js';
import { selfParents } from './parents.js';
import { parentChoices, proposeSettings } from './proposals.js';
import { unitOf } from './units.js';

const WHEN_UNSET: Record<NamingSetting, string> = {
  FIBERY_DEFAULT_DATABASE: 'a bare #123 resolves only if a single database has that id',
  FIBERY_MATCH_DATABASES: 'no entry is matched to Fibery by its title',
  FIBERY_PARENT_FIELDS: 'time rolls up only within a database',
  FIBERY_ESTIMATE_FIELD: 'entities have no estimate',
  FIBERY_DONE_DATE_FIELD: 'work counts as finished on the day it was last changed',
  FIBERY_ALIASES: 'only the names that Fibery has, or was seen to have, are known',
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

function unitWarning({ unusableEstimates: unusable }: Layout): string | undefined {
  const notes = unusable.map((estimate) =>
    unitOf(estimate.field) === 'points'
      ? `${nameOfField(estimate)} is in points, which are no estimate until FIBERY_HOURS_PER_POINT is set.`
      : `${nameOfField(estimate)} is in "${estimate.field.unit ?? ''}", which is no unit of time, so it is no estimate.`,
  );
  return notes.slice(0, 3).join(' ') || undefined;
}

/** `tracked` are the databases that time is tracked on. */
export function checkSettings(layout: Layout, tracked: FiberyDatabase[]): Check[] {
  const proposals = proposeSettings(layout.databases, tracked);
  const withAncestors = new Set(tracked);
  for (const database of withAncestors)
    for (const parent of layout.fieldsOf(database).parents) withAncestors.add(parent.database);
  const warnings: Partial<Record<NamingSetting, string | undefined>> = {
    FIBERY_PARENT_FIELDS: loopWarning(layout),
    FIBERY_ESTIMATE_FIELD: unitWarning(layout),
  };

  const settings = NAMING_SETTINGS.map((name): Check => {
    const { found, problems, databases } = layout.meanings[name];
    const proposal = proposals[name] ? { proposal: proposals[name] } : {};
    if (problems.length > 0) return { name, status: 'failed', message: problems.join(' '), ...proposal };
    if (found.length === 0)
      return {
        name,
        status: 'skipped',
        message: `Not set, so ${WHEN_UNSET[name]}.${name === 'FIBERY_PARENT_FIELDS' ? parentChoices(layout.databases, tracked) : ''}`,
        ...proposal,
      };
    if (tracked.length > 0 && databases?.every((database) => !withAncestors.has(database))) {
      return {
        name,
        status: 'warning',
        message: `${listNames(found)} fits none of the databases that time is tracked on: ${listNames(tracked)}.`,
        ...proposal,
      };
    }
    return warnings[name]
      ? { name, status: 'warning', message: warnings[name] }
      : { name, status: 'ok', message: listNames(found) };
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
