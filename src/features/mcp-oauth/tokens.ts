import { createHash } from 'node:crypto';
import type { Caller } from '../../core/callers.js';
import { DAY, HOUR, SECOND } from '../../core/clock.js';
import { newSecret, sha256 } from '../../core/secrets.js';
import type { Services } from '../../surfaces/operations/services.js';
import { approvals } from './authorization.js';
import { resourceOf } from './metadata.js';
import { OAuthError } from './oauth-error.js';
import { keepClient, type Client } from './sql/clients.js';
import {
  deleteGrant,
  deleteGrantOfCode,
  deleteGrantsRenewedBy,
  markRenewed,
  saveGrant,
  type Grant,
} from './sql/grants.js';
import { deleteExpiredTokens, findToken, markUsed, saveToken, type StoredToken, type TokenKind } from './sql/tokens.js';

/** The prefixes let secret scanners, and our own guard, tell these from keys. */
export const TOKENS: Record<TokenKind, { prefix: string; lifetimeMs: number }> = {
  access: { prefix: 'hba_', lifetimeMs: HOUR },
  refresh: { prefix: 'hbr_', lifetimeMs: 30 * DAY },
};
/** Longer than a grant, since a client that has lost its grant asks for the next under the same id. */
const CLIENT_MS = 365 * DAY;

export interface Renewal {
  token: string;
  issuer: string;
}

export interface TokenAnswer {
  access_token: string;
  token_type: 'Bearer';
  expires_in: number;
  refresh_token: string;
  scope: string;
}

const refuse = (message: string): OAuthError => new OAuthError('invalid_grant', message);
const OWNER_GONE = 'The key or the membership behind this has ended.';

/** Call it inside a transaction. */
function issueTokens({ db, clock, access }: Services, grant: Grant, owner: Caller): TokenAnswer {
  const now = clock.now();
  function issue(kind: TokenKind): string {
    const token = TOKENS[kind].prefix + newSecret();
    const { seal } = access.ownerOf(owner, token);
    saveToken(db, { hash: sha256(token), grantId: grant.id, kind, seal, expiresAt: now + TOKENS[kind].lifetimeMs });
    return token;
  }
  markRenewed(db, grant.id, now);
  keepClient(db, grant.clientId, now + CLIENT_MS);
  deleteExpiredTokens(db, grant.id, now);
  deleteGrantsRenewedBy(db, now - TOKENS.refresh.lifetimeMs);
  return {
    access_token: issue('access'),
    token_type: 'Bearer',
    expires_in: TOKENS.access.lifetimeMs / SECOND,
    refresh_token: issue('refresh'),
    scope: grant.scope,
  };
}

/** The owner's full rights. A grant that is found to have lost its owner is ended for good. */
export async function ownerBehind(services: Services, stored: StoredToken, token: string): Promise<Caller | undefined> {
  const { grant, seal } = stored;
  const owner = await services.access.callerOf({ ...grant, seal }, token);
  if (!owner) deleteGrant(services.db, grant.id);
  return owner;
}

export async function exchangeCode(
  services: Services,
  client: Client,
  { code, verifier, redirectUri }: { code: string; verifier: string; redirectUri: string | undefined },
): Promise<TokenAnswer> {
  const { db, clock, access } = services;
  const approval = approvals(services).take(code);
  if (approval?.clientId !== client.id) {
    // If the code has been used, whoever used it first may have stolen it.
    deleteGrantOfCode(db, client.id, sha256(code));
    throw refuse('The code is wrong, expired or already used.');
  }
  // OAuth 2.1 lets a client leave the redirect out here, since the verifier proves more.
  if (redirectUri !== undefined && redirectUri !== approval.redirectUri) {
    throw refuse('redirect_uri is not the one to which the code was sent.');
  }
  if (createHash('sha256').update(verifier).digest('base64url') !== approval.challenge) {
    throw refuse('code_verifier does not fit the code_challenge.');
  }
  const owner = await access.callerOf(approval, code);
  if (!owner) throw refuse(OWNER_GONE);
  return db.write(() => issueTokens(services, saveGrant(db, approval, sha256(code), clock.now()), owner));
}

export async function refreshTokens(
  services: Services,
  client: Client,
  { token, issuer }: Renewal,
): Promise<TokenAnswer> {
  const { db, clock, log } = services;
  const stored = findToken(db, sha256(token), clock.now());
  const isOurs = stored?.grant.clientId === client.id && stored.grant.resource === resourceOf(issuer);
  if (!isOurs || stored.kind !== 'refresh') throw refuse('The refresh token is wrong, expired or revoked.');
  const { grant } = stored;
  const owner = await ownerBehind(services, stored, token);
  if (!owner) throw refuse(OWNER_GONE);

  const answer = db.write(() => (markUsed(db, sha256(token)) ? issueTokens(services, grant, owner) : undefined));
  if (answer) return answer;
  // Two parties hold the token, and nothing tells which of them is the client.
  deleteGrant(db, grant.id);
  log.warn({ grant: grant.id }, 'A refresh token was used twice, so its grant has been ended.');
  throw refuse('The refresh token has already been used, so the grant has been ended.');
}

/** RFC 7009. Either token ends the whole grant, and one that is not known is no error. */
export function revokeToken({ db, clock }: Services, client: Client, token: string): void {
  const grant = findToken(db, sha256(token), clock.now())?.grant;
  if (grant?.clientId === client.id) deleteGrant(db, grant.id);
}
