import type { SignedInMember } from '../../../core/callers.js';
import { isRecent, MINUTE, type Clock } from '../../../core/clock.js';
import { AppError } from '../../../core/errors.js';
import { normalizeAddress } from '../../../core/mail-addresses.js';
import type { Settings } from '../../../core/settings/index.js';
import { waitFor } from '../../../core/wait.js';
import type { Mirror } from '../../../engine/mirror/mirror.js';
import type { Database } from '../../../store/database.js';
import type { Members } from '../../../surfaces/operations/access.js';
import { mailSignInCause } from '../settings.js';
import { activePeopleWith } from '../sql/members.js';
import { rightsOf } from './rights.js';

/** No list is believed past the TTL, so it is renewed early, and a short outage at Toggl locks nobody out. */
const RENEW_AT_SHARE = 1 / 2;
/** Each failed attempt costs four requests, and members who keep browsing must not use up the quota. */
const REST_MS = 5 * MINUTE;

export interface MembersContext {
  settings: Settings;
  db: Database;
  clock: Clock;
  mirror: Mirror;
}

function methodOf({ settings, mirror }: MembersContext): Members['signInMethod'] {
  // An export file does not say who has left, and the demo's people do not exist.
  if (mirror.source.kind !== 'api') return undefined;
  if (settings.OIDC_ISSUER !== undefined) return 'provider';
  return mailSignInCause(settings) ? 'mail' : undefined;
}

export function createMembers(context: MembersContext): Members {
  const { settings, db, clock, mirror } = context;
  const { roster, ttlMs } = mirror;
  const signInMethod = methodOf(context);
  const isWithin = (ms: number, at: number | undefined): boolean => isRecent(at, clock.now() - ms, clock.now());
  let failedAt: number | undefined;

  async function renewList(maxAgeMs: number): Promise<void> {
    if (isWithin(maxAgeMs, roster.known()?.fetchedAt)) return;
    let advice = 'Try again in a few minutes. `hourbridge doctor` shows the cause.';
    if (!isWithin(REST_MS, failedAt)) {
      const wait = waitFor(settings.HOURBRIDGE_WAIT_SECONDS);
      const { problem } = await roster.ensure(maxAgeMs, wait).catch((error: unknown) => {
        if (!(error instanceof AppError)) throw error;
        return { problem: error };
      });
      if (!problem) return;
      // Asking again costs nothing in these cases: it joins a slow request, or is held back until the limit ends.
      if (problem.code === 'INCOMPLETE_RANGE' || problem.code === 'RATE_LIMITED') advice = problem.message;
      else failedAt = clock.now();
    }
    if (isWithin(ttlMs, roster.known()?.fetchedAt)) return;
    throw new AppError(
      'API_ERROR',
      `Toggl's member list cannot be read, so only keys work for now, also at /sign-in. ${advice}`,
    );
  }

  function findKnown(address: string): SignedInMember | undefined {
    const email = normalizeAddress(address);
    // A token without admin rights lists its owner alone, and then nobody else can be shown to be a member still.
    const listed = roster.known()?.memberIds ?? [];
    const id = activePeopleWith(db, email).find((one) => listed.includes(one));
    return id === undefined ? undefined : { id: String(id), email };
  }

  return {
    signInMethod,
    findKnown,
    async callerFor(address, { isUnproven = false } = {}) {
      if (!signInMethod) return undefined;
      await renewList(Math.max(ttlMs * RENEW_AT_SHARE, isUnproven ? REST_MS : 0));
      const member = findKnown(address);
      return member && rightsOf(member, settings);
    },
  };
}
