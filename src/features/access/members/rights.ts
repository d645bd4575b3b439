import type { Caller, SignedInMember } from '../../../core/callers.js';
import type { Settings } from '../../../core/settings/index.js';
import { EVERYONE } from '../settings.js';

/**
 * Only an admin gets `write` for the whole team, because that level acts in Toggl, Fibery and Todoist as the owners of
 * the server's tokens, and publishes embeds.
 */
export function rightsOf(member: SignedInMember, settings: Settings): Caller {
  const isNamedIn = (names: string[]): boolean => names.includes(member.email) || names.includes(EVERYONE);
  if (settings.HOURBRIDGE_ADMINS.includes(member.email)) return { member, level: 'admin', seesMoney: true };

  const seesMoney = isNamedIn(settings.HOURBRIDGE_MONEY_VIEWERS);
  return isNamedIn(settings.HOURBRIDGE_TEAM_VIEWERS)
    ? { member, level: 'read', writesFor: member.id, seesMoney }
    : { member, level: 'write', person: member.id, seesMoney };
}
