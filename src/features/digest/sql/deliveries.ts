import type { Range } from '../../../core/days.js';
import type { Database } from '../../../store/database.js';

export const CHANNELS = ['email', 'personal', 'slack', 'file', 'fibery'] as const;
export type Channel = (typeof CHANNELS)[number];

export const DELIVERY_STATES = ['sending', 'sent', 'failed', 'unknown'] as const;

export interface Destination {
  channel: Channel;
  recipient: string;
}

export interface Delivery extends Range, Destination {
  state: (typeof DELIVERY_STATES)[number];
  attempts: number;
  at: number;
  error: string | null;
}

const COLUMNS = 'start_day AS start, end_day AS end, channel, recipient, state, attempts, at, error';

export function deliveriesOf(db: Database, range: Range): Delivery[] {
  return db.all(`SELECT ${COLUMNS} FROM deliveries WHERE start_day = @start AND end_day = @end`, range);
}

export function findDelivery(db: Database, range: Range, destination: Destination): Delivery | undefined {
  return db.get(
    `SELECT ${COLUMNS} FROM deliveries
     WHERE start_day = @start AND end_day = @end AND channel = @channel AND recipient = @recipient`,
    { ...range, ...destination },
  );
}

export function unfinishedDeliveries(db: Database): Delivery[] {
  return db.all(`SELECT ${COLUMNS} FROM deliveries WHERE state = 'sending'`);
}

/** Latest period first, and within a period those that need a look. */
export function listDeliveries(db: Database, limit: number): { deliveries: Delivery[]; total: number } {
  return db.read(() => ({
    deliveries: db.all<Delivery>(
      `SELECT ${COLUMNS} FROM deliveries
       ORDER BY end_day DESC, start_day DESC, state = 'sent', channel = 'personal', channel, recipient LIMIT ?`,
      limit,
    ),
    total: db.one<{ total: number }>('SELECT count(*) AS total FROM deliveries').total,
  }));
}

export function saveDelivery(db: Database, delivery: Delivery): void {
  db.run(
    `REPLACE INTO deliveries (start_day, end_day, channel, recipient, state, attempts, at, error)
     VALUES (@start, @end, @channel, @recipient, @state, @attempts, @at, @error)`,
    delivery,
  );
}

/** A transaction that is on the disk when it returns. A power cut may undo an ordinary one, but it cannot undo a mail. */
export function writeDurably<T>(db: Database, work: () => T): T {
  const [usual] = db.column<number>('PRAGMA synchronous');
  db.run('PRAGMA synchronous = FULL');
  try {
    return db.write(work);
  } finally {
    db.run(`PRAGMA synchronous = ${usual ?? 'NORMAL'}`);
  }
}

export function countDeliveries(db: Database): { channel: string; state: string; count: number }[] {
  return db.all(
    'SELECT channel, state, count(*) AS count FROM deliveries GROUP BY channel, state ORDER BY channel, state',
  );
}
