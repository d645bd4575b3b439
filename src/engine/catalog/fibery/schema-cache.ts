import type { Call } from '../../../connectors/client.js';
import type { FiberyClient } from '../../../connectors/fibery/client.js';
import { fetchSchema, type FiberyDatabase } from '../../../connectors/fibery/schema.js';
import { isRecent, type Clock } from '../../../core/clock.js';
import { groupBy } from '../../../core/collections.js';
import { sha256 } from '../../../core/secrets.js';
import type { Database } from '../../../store/database.js';
import { expireSystem } from '../../../store/entities.js';
import { metaSlot } from '../../../store/meta.js';
import { rememberNames, seenNames } from './sql.js';

/** Raise this when `FiberyDatabase` changes, so that a stored schema is read again. */
const FORMAT = 2;

/** The workspace's databases. The same array comes back for as long as the schema stays the same. */
export interface SchemaCache {
  /** Asks Fibery only if the stored schema is older than the TTL. */
  current(call: Call): Promise<FiberyDatabase[]>;
  /** Asks Fibery now. */
  renew(call: Call): Promise<FiberyDatabase[]>;
  /** What is stored, however old. */
  known(): FiberyDatabase[] | undefined;
}

interface Stamp {
  source: string;
  at: number;
  etag: string | undefined;
  digest: string;
}

interface SchemaCacheOptions {
  client: FiberyClient;
  db: Database;
  clock: Clock;
  ttlMs: number;
  /** Names the workspace and the token. */
  connection: string;
}

export function createSchemaCache({ client, db, clock, ttlMs, connection }: SchemaCacheOptions): SchemaCache {
  const source = `${FORMAT} ${connection}`;
  // The stamp is apart from the schema, so that a report need not parse the schema to learn that it is unchanged.
  const stamps = metaSlot<Stamp>(db, 'fibery-schema-stamp');
  const stored = metaSlot<{ digest: string; databases: FiberyDatabase[] }>(db, 'fibery-schema');
  let parsed: ReturnType<typeof stored.get>;
  let renewal: Promise<FiberyDatabase[]> | undefined;

  function read(): (Stamp & { databases: FiberyDatabase[] }) | undefined {
    const stamp = stamps.get();
    if (stamp?.source !== source) return undefined;
    if (parsed?.digest !== stamp.digest) parsed = stored.get();
    return parsed?.digest === stamp.digest ? { ...stamp, databases: parsed.databases } : undefined;
  }

  async function fetchAndStore(call: Call): Promise<FiberyDatabase[]> {
    const before = read();
    const { databases: fetched = [], etag } = (await fetchSchema(client, before?.etag, call)) ?? before ?? {};
    const seen = groupBy(seenNames(db, fetched), ({ uuid }) => uuid);
    const databases = fetched.map((database) => {
      const names = new Set(seen.get(database.id)?.map(({ name }) => name));
      const formerNames = [...names].filter((name) => name !== database.name);
      return formerNames.length > 0 ? { ...database, formerNames } : database;
    });
    const digest = sha256(JSON.stringify(databases));

    db.write(() => {
      // Any reference may now mean something else, however lately it was looked up.
      if (rememberNames(db, databases, { now: clock.now(), lastReadAt: stamps.get()?.at ?? 0 }))
        expireSystem(db, 'fibery');
      if (stamps.get()?.digest !== digest) stored.set({ digest, databases });
      stamps.set({ source, at: clock.now(), etag, digest });
    });
    if (parsed?.digest !== digest) parsed = { digest, databases };
    return parsed.databases;
  }

  const renew = (call: Call): Promise<FiberyDatabase[]> =>
    (renewal ??= fetchAndStore(call).finally(() => (renewal = undefined)));

  return {
    renew,
    known: () => read()?.databases,
    async current(call) {
      const last = read();
      return last && isRecent(last.at, clock.now() - ttlMs, clock.now()) ? last.databases : renew(call);
    },
  };
}
