import { AppError } from './errors.js';

/** Each level includes those before it. */
export const LEVELS = ['read', 'write', 'admin'] as const;
export type Level = (typeof LEVELS)[number];

export interface Caller {
  level: Level;
  /** The id or email of the one person whose time this caller may see. */
  person?: string | undefined;
  /** Whether this caller may see amounts, rates and budgets in money. */
  seesMoney: boolean;
  /** The scheme and host at which the caller reached the server, for building addresses. Only over HTTP. */
  origin?: string | undefined;
}

/** Whoever can run hourbridge on the machine can read its settings too. */
export const LOCAL_ADMIN: Caller = { level: 'admin', seesMoney: true };

export function hasLevel(caller: Caller, needed: Level): boolean {
  return LEVELS.indexOf(caller.level) >= LEVELS.indexOf(needed);
}

export function requireLevel(caller: Caller, needed: Level): void {
  if (!hasLevel(caller, needed)) {
    throw new AppError('FORBIDDEN', `This needs a key of level ${needed}; this one has level ${caller.level}.`);
  }
}

export function requireMoney(caller: Caller): void {
  if (!caller.seesMoney) {
    throw new AppError(
      'FORBIDDEN',
      'Money is private. Seeing it needs an admin key, or a key made with `hourbridge keys create --money`.',
    );
  }
}
