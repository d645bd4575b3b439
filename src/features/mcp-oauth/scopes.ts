import { actingAt, hasLevel, type Caller } from '../../core/callers.js';
import type { Grant } from './sql/grants.js';

/** Every grant has `read`. None gives the level admin. */
export const SCOPES = ['read', 'write', 'money'] as const;
export type Scope = (typeof SCOPES)[number];

/** Clients add scopes of their own, such as `offline_access`, and those mean nothing here. */
export function scopesIn(text: string | undefined): Scope[] {
  return SCOPES.filter((scope) => text?.split(' ').includes(scope));
}

/** What the consent page may offer: what the client asked for, as far as the caller has it. */
export function scopesOnOffer(asked: string | undefined, caller: Caller): Scope[] {
  const named = scopesIn(asked);
  const isWanted = (scope: Scope): boolean => named.length === 0 || named.includes(scope);
  const offered: Record<Scope, boolean> = {
    read: true,
    write: isWanted('write') && hasLevel(actingAt(caller, 'write'), 'write'),
    money: isWanted('money') && caller.seesMoney,
  };
  return SCOPES.filter((scope) => offered[scope]);
}

/** The lesser of what the owner may do now and what they agreed to. */
export function limitToGrant(owner: Caller, grant: Pick<Grant, 'scope' | 'person' | 'writesFor'>): Caller {
  const scopes = scopesIn(grant.scope);
  const mayWrite = scopes.includes('write');
  const writesFor = mayWrite ? (owner.writesFor ?? grant.writesFor ?? undefined) : undefined;
  return {
    ...owner,
    level: mayWrite && writesFor === undefined && hasLevel(owner, 'write') ? 'write' : 'read',
    person: owner.person ?? grant.person ?? undefined,
    writesFor,
    seesMoney: owner.seesMoney && scopes.includes('money'),
  };
}
