import type { Call, ClientContext } from '../../../connectors/client.js';
import { createFiberyClient } from '../../../connectors/fibery/client.js';
import { findEntities, type EntitySearch, type FoundEntity } from '../../../connectors/fibery/entities.js';
import { searchHistory, type History, type HistorySearch } from '../../../connectors/fibery/history.js';
import type { FiberyDatabase } from '../../../connectors/fibery/schema.js';
import { createWriter, type FiberyWriter } from '../../../connectors/fibery/writer.js';
import { fingerprint } from '../../../core/secrets.js';
import { cacheTtlMs, type Settings } from '../../../core/settings/index.js';
import type { Database } from '../../../store/database.js';
import type { Mirror } from '../../mirror/mirror.js';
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

/** With only one of the address and the token set, every call fails and names the other. */
export function createFibery(options: FiberyOptions): Fibery {
  const { settings, db, clock, mirror } = options;
  const { FIBERY_URL: origin = '', FIBERY_API_TOKEN: token = '' } = settings;

  const client = createFiberyClient(settings, options);
  // A token sees what its user sees, so what was read with another does not count.
  const connection = `${origin} ${fingerprint(token)}`;
  const ttlMs = cacheTtlMs(settings);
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
