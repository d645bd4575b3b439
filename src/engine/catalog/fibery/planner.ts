import type { Call } from '../../../connectors/client.js';
import type { FiberyClient } from '../../../connectors/fibery/client.js';
import { CommandError } from '../../../connectors/fibery/commands.js';
import { entityReading, outlineReading } from '../../../connectors/fibery/entity-readings.js';
import { splitName } from '../../../connectors/fibery/names.js';
import { readDatabases } from '../../../connectors/fibery/queries.js';
import type { FiberyDatabase } from '../../../connectors/fibery/schema.js';
import { attempt } from '../../../core/checks.js';
import type { EntityIdentity } from '../../../core/entities.js';
import type { Candidate } from '../../../core/planning.js';
import type { Settings } from '../../../core/settings/index.js';
import type { Database } from '../../../store/database.js';
import { metaSlot } from '../../../store/meta.js';
import { PartlyRead, type Planner } from '../planner.js';
import { checkReading, checkSettings } from './checks.js';
import { toCandidate } from './details.js';
import { layOut, loopWarning, NAMING_SETTINGS, type Layout } from './layout.js';
import { entitiesWithIds, lookUp, type Read } from './look-up.js';
import type { SchemaCache } from './schema-cache.js';
import { namesVersion, seenNames, storedFiberyCandidates } from './sql.js';

interface PlannerOptions {
  client: FiberyClient;
  schema: SchemaCache;
  db: Database;
  settings: Settings;
  /** Names the workspace and the token. */
  connection: string;
  timeZone: () => string;
}

export function createPlanner({ client, schema, db, settings, connection, timeZone }: PlannerOptions): Planner {
  const origin = settings.FIBERY_URL ?? '';
  const matchesTitles = settings.HOURBRIDGE_MATCH_TITLES && settings.FIBERY_MATCH_DATABASES.length > 0;
  const forbiddenCandidates = metaSlot<string[]>(db, 'fibery-unread-candidates');
  let latest: { layout: Layout; version: number } | undefined;
  function layoutOf(databases: FiberyDatabase[]): Layout {
    const version = namesVersion(db);
    if (latest?.layout.databases !== databases || latest.version !== version)
      latest = { layout: layOut(databases, settings, seenNames(db, databases)), version };
    return latest.layout;
  }

  function isUnknownName(entity: EntityIdentity): boolean {
    const databases = schema.known();
    return databases !== undefined && layoutOf(databases).scopeOf(entity).databases.length === 0;
  }

  /** Does the work again, once, if a query shows that the schema has changed. */
  async function withSchema<T>(
    call: Call,
    work: (layout: Layout, read: Read) => Promise<T>,
    asked: EntityIdentity[] = [],
  ): Promise<T> {
    const errors: CommandError[] = [];
    const read: Read = async (readings) => {
      const results = await readDatabases(client, readings, call);
      errors.push(...results.flatMap(({ rows }) => (rows instanceof CommandError ? rows : [])));
      return results;
    };
    // A name that the stored schema lacks may be minutes old.
    const stored = schema.known();
    const isBehind =
      stored && asked.some((entity) => layoutOf(stored).scopeOf(entity).typeIsProject ?? isUnknownName(entity));
    const databases = await (isBehind ? schema.renew(call) : schema.current(call));
    const result = await work(layoutOf(databases), read);
    if (!errors.some(({ isSchemaMismatch }) => isSchemaMismatch)) return result;
    const renewed = await schema.renew(call);
    return renewed === databases ? result : work(layoutOf(renewed), read);
  }

  /** A database that cannot be read keeps its last known candidates, so that its matches hold and the others move on. */
  async function candidates(call: Call): Promise<Candidate[]> {
    // Half a connection is worth its warning even when there is nothing to ask.
    if (!matchesTitles && origin && settings.FIBERY_API_TOKEN) return [];
    const results = await withSchema(call, (layout, read) =>
      read(
        layout.matchDatabases.map((database) =>
          entityReading(database, { ...layout.fieldsOf(database), estimate: undefined }),
        ),
      ),
    );
    const errors = results.flatMap(({ rows }) => (rows instanceof CommandError ? rows : []));
    forbiddenCandidates.set(errors.flatMap(({ isForbidden, message }) => (isForbidden ? message : [])));
    const zone = timeZone();
    const found = results.flatMap(({ database, rows }) =>
      rows instanceof CommandError
        ? storedFiberyCandidates(db, ...splitName(database.name))
        : rows.filter(({ title }) => title.trim()).map((outline) => toCandidate(database, outline, zone)),
    );
    const failure = errors.find(({ isForbidden }) => !isForbidden);
    if (failure) throw new PartlyRead(failure.message, found);
    return found;
  }

  /** A database that the token may not read holds nothing that could be looked up either. */
  async function titled(title: string, layout: Layout, read: Read): Promise<Candidate[]> {
    const readings = layout.databases.flatMap((database) => {
      const field = database.kind === 'own' ? database.roles.title : undefined;
      return field ? { ...outlineReading(database, layout.fieldsOf(database)), where: { field, values: [title] } } : [];
    });
    return (await read(readings)).flatMap(({ database, rows }) =>
      rows instanceof CommandError ? [] : rows.map((outline) => toCandidate(database, outline, timeZone())),
    );
  }

  return {
    system: 'fibery',
    name: 'Fibery',
    get signature() {
      return JSON.stringify([
        connection,
        timeZone(),
        NAMING_SETTINGS.map((name) => settings[name]),
        settings.FIBERY_HOURS_PER_DAY,
        settings.FIBERY_HOURS_PER_POINT,
      ]);
    },
    candidates,
    titled: (title, call) => withSchema(call, (layout, read) => titled(title, layout, read)),
    lookUp: (entities, call) =>
      withSchema(call, (layout, read) => lookUp(entities, { layout, read, origin, timeZone: timeZone() }), entities),
    withIds: (ids, call) => withSchema(call, (layout, read) => entitiesWithIds(ids, layout, read)),
    isUnknownName,

    warnings() {
      const databases = schema.known();
      if (!databases) return [];
      const { meanings } = layoutOf(databases);
      const unread = (matchesTitles && forbiddenCandidates.get()) || [];
      return [
        ...NAMING_SETTINGS.flatMap((name) => meanings[name].problems.map((problem) => `${name}: ${problem}`)),
        ...[loopWarning(layoutOf(databases)) ?? []].flat().map((warning) => `FIBERY_PARENT_FIELDS: ${warning}`),
        ...unread.map((reason) => `Some title matches from Fibery are the last known ones. ${reason}`),
      ];
    },

    async check(trackedEntities) {
      const connected = await attempt('fibery', async () =>
        checkReading(layoutOf(await schema.renew({})), (readings) => readDatabases(client, readings, {})),
      );
      const databases = connected.status === 'failed' ? undefined : schema.known();
      if (!databases) return [connected];
      const scopes = ((await trackedEntities?.()) ?? []).flatMap((entity) =>
        entity.system === 'fibery' ? [layoutOf(databases).scopeOf(entity).databases] : [],
      );
      const tracked = new Set(scopes.filter(({ length }) => length === 1).flat());
      return [
        connected,
        ...checkSettings(
          layoutOf(databases),
          databases.filter((database) => tracked.has(database)),
        ),
      ];
    },
  };
}
