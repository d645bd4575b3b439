import { isRecent, type Clock } from '../core/clock.js';
import { newSecret, sha256 } from '../core/secrets.js';
import type { Database } from './database.js';

/** Secrets that work once and for a short time, each standing for some details. Only their hashes are stored. */
export interface OneTimeCodes<Details> {
  issue(details: Details, code?: string): string;
  /** Leaves the code unused. */
  peek(code: string): Details | undefined;
  /** One statement finds and deletes the code, so only one process can get an answer. */
  take(code: string): Details | undefined;
  /** What the codes that still work stand for. */
  outstanding(): Details[];
}

interface Row {
  details: string;
  issued_at: number;
}

export function oneTimeCodes<Details extends object>(
  { db, clock }: { db: Database; clock: Clock },
  purpose: string,
  lifetimeMs: number,
): OneTimeCodes<Details> {
  function unlessExpired(row: Row | undefined): Details | undefined {
    const now = clock.now();
    return row && isRecent(row.issued_at, now - lifetimeMs, now) ? (JSON.parse(row.details) as Details) : undefined;
  }
  const find = (sql: string, code: string): Details | undefined =>
    unlessExpired(db.get<Row>(sql, purpose, sha256(code)));

  return {
    issue(details, code = newSecret()) {
      const now = clock.now();
      db.write(() => {
        db.run('DELETE FROM one_time_codes WHERE purpose = ? AND issued_at <= ?', purpose, now - lifetimeMs);
        db.run(
          'INSERT INTO one_time_codes (hash, purpose, details, issued_at) VALUES (@hash, @purpose, @details, @now)',
          { hash: sha256(code), purpose, details: JSON.stringify(details), now },
        );
      });
      return code;
    },
    peek: (code) => find('SELECT details, issued_at FROM one_time_codes WHERE purpose = ? AND hash = ?', code),
    take: (code) =>
      find('DELETE FROM one_time_codes WHERE purpose = ? AND hash = ? RETURNING details, issued_at', code),
    outstanding: () =>
      db
        .all<Row>('SELECT details, issued_at FROM one_time_codes WHERE purpose = ?', purpose)
        .flatMap((row) => unlessExpired(row) ?? []),
  };
}
