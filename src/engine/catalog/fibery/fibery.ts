import type { Call, ClientContext } from '../../../connectors/client.js';
import { createFiberyClient } from '../../../connectors/fibery/client.js';
import { findEntities, type EntitySearch, type FoundEntity } from '../../../connectors/fibery/entities.js';
import { searchHistory, type History, type HistorySearch } from '../../../connectors/fibery/history.js';
import type { FiberyDatabase } from '../../../connectors/fibery/schema.js';
import { createWriter, type FiberyWriter } from '../../../connectors/fibery/writer.js';
import { SECOND } from '../../../core/clock.js';
import { fingerprint } from '../../../core/secrets.js';
import type { Mirror } from '../../mirror/mirror.js';
import type { Settings } from '../../../core/settings/index.js';
import type { Database } from '../../../store/database.js';
import type { Planner } from '../planner.js';
import { createPlanner } from './planner.js';
import { createSchemaCache, type SchemaCache } from './schema-cache.js';

/** One Fibery workspace. Only `writer` can change it. */
export interface Fibery {
  planner: Planner;
  schema: SchemaCache;
  writer: FiberyWriter;
  findEntities(database: FiberyDatabase, search: EntitySearch, call: Call): Promise<FoundEntity[]>;
  searchHistory(search: HistorySearch, call: Call): Promise<History>;
}

interface FiberyOptions extends ClientContext {
  settings: Settings;
  db: Database;
  mirror: Pick<Mirror, 'knownCalendar'>;
}

/** Undefined when neither the address nor the token is set. With only one, every call fails and names the other. */
export function createFibery(options: FiberyOptions): Fibery | undefined {
  const { settings, db, clock, mirror } = options;
  const { FIBERY_URL: origin = '', FIBERY_API_TOKEN: token = '' } = settings;
  if (!origin && !token) return undefined;

  const client = createFiberyClient(settings, options);
  // A token sees what its user sees, so what was read with another does not count.
  const connection = `${origin} ${fingerprint(token)}`;
  const ttlMs = settings.HOURBRIDGE_CACHE_TTL_SECONDS * SECOND;
  const schema = createSchemaCache({ client, db, clock, ttlMs, connection });
  const timeZone = (): string => mirror.knownCalendar().timeZone;
  return {
    planner: createPlanner({ client, schema, db, settings, connection, timeZone }),
    schema,
    writer: createWriter(client, settings.HOURBRIDGE_ALLOW_WRITES),
    findEntities: (database, search, call) => findEntities(client, database, search, call),
    searchHistory: (search, call) => searchHistory(client, search, call),
  };
}
