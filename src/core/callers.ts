import { AppError } from './errors.js';

/** Each level includes those before it. */
export const LEVELS = ['read', 'write', 'admin'] as const;
export type Level = (typeof LEVELS)[number];

export interface SignedInMember {
  /** In Toggl. */
  id: string;
  /** The address that they proved to be theirs. */
  email: string;
}

export interface Caller {
  level: Level;
  /** The id or email of the one person whose time this caller may see. */
  person?: string | undefined;
  /** For a reader of the whole team: the id of the one person whose time they may change all the same. */
  writesFor?: string | undefined;
  /** Whether this caller may see amounts, rates and budgets in money. */
  seesMoney: boolean;
  /** The stored key from which the rights come, if they come from one. */
  keyId?: number | undefined;
  /** The member from whom the rights come, if they come from one. */
  member?: SignedInMember | undefined;
  /** The scheme and host at which the caller reached the server, for building addresses. Only over HTTP. */
  origin?: string | undefined;
}

/** Whoever can run hourbridge on the machine can read its settings too. */
export const LOCAL_ADMIN: Caller = { level: 'admin', seesMoney: true };

export function hasLevel(caller: Caller, needed: Level): boolean {
  return LEVELS.indexOf(caller.level) >= LEVELS.indexOf(needed);
}

/** The caller as they do something of this level. One who has `writesFor` writes as a caller limited to that person. */
export function actingAt(caller: Caller, needed: Level): Caller {
  if (needed !== 'write' || caller.writesFor === undefined) return caller;
  return { ...caller, level: 'write', person: caller.writesFor, writesFor: undefined };
}

export function requireLevel(caller: Caller, needed: Level): void {
  if (hasLevel(caller, needed)) return;
  throw new AppError(
    'FORBIDDEN',
    caller.member
      ? `This needs the level ${needed}, and you have the level ${caller.level} here.`
      : `This needs a key of level ${needed}; this one has level ${caller.level}.`,
  );
}

export function requireMoney(caller: Caller): void {
  if (!caller.seesMoney) {
    throw new AppError(
      'FORBIDDEN',
      caller.member
        ? 'Money is private. Seeing it needs a place in HOURBRIDGE_MONEY_VIEWERS, and an assistant needs your consent too.'
        : 'Money is private. Seeing it needs an admin key, or a key made with `hourbridge keys create --money`.',
    );
  }
}
