import type { Caller, Level, SignedInMember } from '../../core/callers.js';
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

/** Whom a session or a token stands for. One of a stored key, a member and a seal is set. */
export interface Owner {
  keyId: number | null;
  /** The id too, since an address can pass to someone else. */
  memberId: string | null;
  email: string | null;
  /** For HOURBRIDGE_API_KEY: a hash of that key together with the token, which is itself not stored. */
  seal: string | null;
}

/** The active members of the Toggl workspace, as people who can sign in. */
export interface Members {
  /** Undefined when only keys work. */
  signInMethod: 'provider' | 'mail' | undefined;
  /**
   * Never goes by a member list older than the TTL. With `isUnproven`, anyone may have typed the address, so the list is
   * not read often however short the TTL.
   */
  callerFor(email: string, options?: { isUnproven?: boolean }): Promise<Caller | undefined>;
  /** By the stored list, however old. */
  findKnown(email: string): SignedInMember | undefined;
}

/** Nothing is cached, so what another process creates or revokes counts from the next request. */
export interface Access {
  members: Members;
  /** Whether callers need a key or a sign-in. Once a key has been stored they always do, so that revoking one opens nothing. */
  isOn(): boolean;
  callerWith(key: string): Caller | undefined;
  /** `key` is the only copy there will ever be. */
  createKey(wanted: NewKey): StoredKey & { key: string };
  /** What to store beside the hash of a `secret` that is to stand for this caller. */
  ownerOf(caller: Caller, secret: string): Owner;
  /** The owner's rights as they are now. Undefined once the key or the membership has ended. */
  callerOf(owner: Owner, secret: string): Promise<Caller | undefined>;
  /** Returns the token for a cookie. */
  startSession(caller: Caller): string;
  callerInSession(token: string): Promise<Caller | undefined>;
  endSession(token: string): void;
}
