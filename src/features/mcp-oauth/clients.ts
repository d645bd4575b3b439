import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { DAY, SECOND } from '../../core/clock.js';
import { isSameSecret, newSecret, sha256 } from '../../core/secrets.js';
import { oneLine, truncate } from '../../core/text.js';
import type { Services } from '../../surfaces/operations/services.js';
import { AUTH_METHODS, GRANT_TYPES } from './metadata.js';
import { OAuthError } from './oauth-error.js';
import { isAllowedRedirect } from './redirects.js';
import { findClient, pruneClients, saveClient, type Client } from './sql/clients.js';

/** Some assistants register again for every connection, and strangers may register too. */
const UNAPPROVED_MS = DAY;
const MAX_UNAPPROVED = 1000;

const redirects = z.object({ redirect_uris: z.array(z.string().max(1000).refine(isAllowedRedirect)).min(1).max(10) });
const description = z.object({
  client_name: z.string().catch(''),
  token_endpoint_auth_method: z.enum(AUTH_METHODS).nullish(),
});

/** RFC 7591. Whatever else a client says of itself is dropped, and no address in it is ever fetched. */
export function registerClient({ db, clock }: Services, body: unknown): object {
  const redirectUris = redirects.safeParse(body).data?.redirect_uris;
  if (!redirectUris) {
    throw new OAuthError(
      'invalid_redirect_uri',
      'redirect_uris must list 1 to 10 addresses, each https or on localhost, with no user name or fragment.',
    );
  }
  const given = description.safeParse(body).data;
  if (!given) {
    throw new OAuthError('invalid_client_metadata', `token_endpoint_auth_method must be ${AUTH_METHODS.join(', ')}.`);
  }

  const method = given.token_endpoint_auth_method ?? 'none';
  const secret = method === 'none' ? undefined : newSecret();
  const name = truncate(oneLine(given.client_name).trim(), 60) || 'Unnamed assistant';
  const client = { id: randomUUID(), name, redirectUris, secretHash: secret === undefined ? null : sha256(secret) };
  const now = clock.now();
  db.write(() => {
    saveClient(db, client, now + UNAPPROVED_MS);
    pruneClients(db, now, MAX_UNAPPROVED);
  });
  return {
    client_id: client.id,
    client_id_issued_at: Math.floor(now / SECOND),
    ...(secret && { client_secret: secret, client_secret_expires_at: 0 }),
    client_name: name,
    redirect_uris: redirectUris,
    token_endpoint_auth_method: method,
    grant_types: GRANT_TYPES,
    response_types: ['code'],
  };
}

export interface ClientCredentials {
  client_id?: string | undefined;
  client_secret?: string | undefined;
}

export function authenticateClient({ db, clock }: Services, credentials: ClientCredentials): Client {
  const { client_id: id = '', client_secret: secret = '' } = credentials;
  const client = findClient(db, id, clock.now());
  if (client && (client.secretHash === null || isSameSecret(sha256(secret), client.secretHash))) return client;
  throw new OAuthError('invalid_client', 'The client is not known, or its secret is wrong. Register again.');
}
