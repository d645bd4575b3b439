import type { Caller, Level } from '../../core/callers.js';
import { DAY } from '../../core/clock.js';

export const SESSION_MS = 30 * DAY;

export interface StoredKey {
  id: number;
  name: string;
  level: Level;
  person: string | null;
  seesMoney: boolean;
  createdAt: number;
  revokedAt: number | null;
}

export interface NewKey {
  name: string;
  level: Level;
  person?: string | undefined;
  money?: boolean | undefined;
}

export interface KeyHolder extends Caller {
  /** Left out for HOURBRIDGE_API_KEY. */
  keyId?: number;
}

/** Nothing is cached, so what another process creates or revokes counts from the next request. */
export interface Access {
  /** Whether callers need a key. Once a key has been stored they always do, so that revoking one opens nothing. */
  isOn(): boolean;
  callerWith(key: string): KeyHolder | undefined;
  /** `key` is the only copy there will ever be. */
  createKey(wanted: NewKey): StoredKey & { key: string };
  /** Returns the token for a cookie. */
  startSession(holder: KeyHolder): string;
  callerInSession(token: string): KeyHolder | undefined;
  endSession(token: string): void;
}
