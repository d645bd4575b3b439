import type { Database } from './database.js';

export function countDeliveries(db: Database): { channel: string; state: string; count: number }[] {
  return db.all(
    'SELECT channel, state, count(*) AS count FROM deliveries GROUP BY channel, state ORDER BY channel, state',
  );
}
