import type { Range } from '../../../core/days.js';
import type { Database } from '../../../store/database.js';

export const CHANNELS = ['email', 'personal', 'slack', 'file', 'fibery'] as const;
export type Channel = (typeof CHANNELS)[number];

export const DELIVERY_STATES = ['sending', 'sent', 'failed', 'unknown'] as const;

export interface Destination {
  channel: Channel;
  recipient: string;
}

export const DIGEST = 'digest';

/** One thing that is sent once to each recipient: a topic, for a period. */
export interface Edition extends Range {
  /** Such as `digest`. A feature with many things to tell of one period adds a part for each, as in `name:part`. */
  topic: string;
}

export interface Delivery extends Edition, Destination {
  state: (typeof DELIVERY_STATES)[number];
  attempts: number;
  at: number;
  error: string | null;
}

const COLUMNS = 'topic, start_day AS start, end_day AS end, channel, recipient, state, attempts, at, error';

const IS_OF_EDITION = 'topic = @topic AND start_day = @start AND end_day = @end';
const IS_UNDER_TOPIC = "instr(topic || ':', @topic || ':') = 1";

export function deliveriesOf(db: Database, edition: Edition): Delivery[] {
  return db.all(`SELECT ${COLUMNS} FROM deliveries WHERE ${IS_OF_EDITION}`, edition);
}

export function findDelivery(db: Database, edition: Edition, destination: Destination): Delivery | undefined {
  return db.get(
    `SELECT ${COLUMNS} FROM deliveries WHERE ${IS_OF_EDITION} AND channel = @channel AND recipient = @recipient`,
    { ...edition, ...destination },
  );
}

export function unfinishedDeliveries(db: Database): Delivery[] {
  return db.all(`SELECT ${COLUMNS} FROM deliveries WHERE state = 'sending'`);
}

/** Of a topic and its parts. Latest period first, and within a period those that need a look. */
export function listDeliveries(db: Database, topic: string, limit: number): { deliveries: Delivery[]; total: number } {
  return db.read(() => ({
    deliveries: db.all<Delivery>(
      `SELECT ${COLUMNS} FROM deliveries WHERE ${IS_UNDER_TOPIC}
       ORDER BY end_day DESC, start_day DESC, state = 'sent', channel = 'personal', channel, recipient, topic
       LIMIT @limit`,
      { topic, limit },
    ),
    total: db.one<{ total: number }>(`SELECT count(*) AS total FROM deliveries WHERE ${IS_UNDER_TOPIC}`, { topic })
      .total,
  }));
}

export function saveDelivery(db: Database, delivery: Delivery): void {
  db.run(
    `REPLACE INTO deliveries (topic, start_day, end_day, channel, recipient, state, attempts, at, error)
     VALUES (@topic, @start, @end, @channel, @recipient, @state, @attempts, @at, @error)`,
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
