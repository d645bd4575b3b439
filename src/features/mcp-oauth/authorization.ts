import { z } from 'zod';
import type { Caller } from '../../core/callers.js';
import { MINUTE } from '../../core/clock.js';
import { AppError } from '../../core/errors.js';
import { newSecret } from '../../core/secrets.js';
import { withQuery } from '../../core/urls.js';
import { oneTimeCodes, type OneTimeCodes } from '../../store/one-time-codes.js';
import type { Owner } from '../../surfaces/operations/access.js';
import { parseInput } from '../../surfaces/operations/operation.js';
import type { Services } from '../../surfaces/operations/services.js';
import { isOurResource, resourceOf } from './metadata.js';
import { OAuthError } from './oauth-error.js';
import { isRegistered } from './redirects.js';
import type { Scope } from './scopes.js';
import { findClient, type Client } from './sql/clients.js';
import type { NewGrant } from './sql/grants.js';

const CODE_MS = 5 * MINUTE;

/** OAuth takes a parameter that is empty as one that was left out. */
export const parameter = z
  .string()
  .max(2000)
  .optional()
  .transform((value) => (value === '' ? undefined : value));

const requestSchema = z.object({
  client_id: z.string(),
  redirect_uri: parameter,
  response_type: parameter,
  code_challenge: parameter,
  code_challenge_method: parameter,
  resource: parameter,
  scope: parameter,
  state: parameter,
});

/** A request whose client and redirect are known, so that an answer may be sent there. */
export interface Authorization {
  issuer: string;
  client: Client;
  redirectUri: string;
  params: z.output<typeof requestSchema>;
}

export type Approval = NewGrant & Owner & { challenge: string | undefined };

export function approvals(services: Services): OneTimeCodes<Approval> {
  return oneTimeCodes(services, 'mcp-oauth', CODE_MS);
}

export function readAuthorization(services: Services, issuer: string, given: unknown): Authorization {
  const params = parseInput(requestSchema, given);
  const client = findClient(services.db, params.client_id, services.clock.now());
  if (!client) {
    throw new AppError(
      'INVALID_PARAMS',
      'This assistant is not registered, or no longer. Remove hourbridge from it, and add it again.',
    );
  }
  const redirectUri = params.redirect_uri ?? (client.redirectUris.length === 1 ? client.redirectUris[0] : undefined);
  if (redirectUri === undefined || !isRegistered(redirectUri, client.redirectUris)) {
    throw new AppError('INVALID_PARAMS', 'redirect_uri is not one of the addresses that this assistant registered.');
  }
  return { issuer, client, redirectUri, params };
}

/** Why the request cannot be approved, if it cannot. */
export function flawIn({ issuer, params }: Authorization): OAuthError | undefined {
  if (params.response_type !== 'code')
    return new OAuthError('unsupported_response_type', 'response_type must be code.');
  if (params.code_challenge_method !== 'S256' || !/^[\w-]{43}$/.test(params.code_challenge ?? '')) {
    return new OAuthError('invalid_request', 'A code_challenge is required, with code_challenge_method S256.');
  }
  return isOurResource(params.resource, issuer) ? undefined : wrongResource(issuer);
}

export function wrongResource(issuer: string): OAuthError {
  return new OAuthError('invalid_target', `resource must be ${resourceOf(issuer)}.`);
}

/** Where to send the browser. `iss` lets a client that knows several servers tell which one answered (RFC 9207). */
export function answerTo({ issuer, redirectUri, params }: Authorization, answer: Record<string, string>): string {
  return withQuery(redirectUri, { ...answer, state: params.state, iss: issuer });
}

/** Returns the code. The grant is made only when the code is exchanged, so a consent that is lost leaves none behind. */
export function approve(services: Services, request: Authorization, caller: Caller, scopes: Scope[]): string {
  const code = newSecret();
  const approval = {
    ...services.access.ownerOf(caller, code),
    clientId: request.client.id,
    scope: scopes.join(' '),
    person: caller.person ?? null,
    writesFor: caller.writesFor ?? null,
    resource: resourceOf(request.issuer),
    redirectUri: request.redirectUri,
    challenge: request.params.code_challenge,
  };
  return approvals(services).issue(approval, code);
}
