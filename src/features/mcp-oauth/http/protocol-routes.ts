import formbody from '@fastify/formbody';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { percentDecode } from '../../../core/entities.js';
import { HTTP_STATUS } from '../../../core/errors.js';
import { explain, markFailure } from '../../../surfaces/http/errors.js';
import { localOriginOf } from '../../../surfaces/http/local.js';
import { parseInput } from '../../../surfaces/operations/operation.js';
import type { Services } from '../../../surfaces/operations/services.js';
import { parameter, wrongResource } from '../authorization.js';
import { authenticateClient, registerClient, type ClientCredentials } from '../clients.js';
import { GRANT_TYPES, isOurResource, PATHS, requireIssuer, resourceMetadata, serverMetadata } from '../metadata.js';
import { OAuthError } from '../oauth-error.js';
import { sharedRenewals } from '../renewals.js';
import { exchangeCode, revokeToken } from '../tokens.js';

const REGISTRATIONS_PER_MINUTE = 20;

const credentials = z.object({ client_id: parameter, client_secret: parameter });
const tokenRequest = z.object({ grant_type: z.string(), resource: parameter });
const codeRequest = z.object({ code: z.string(), code_verifier: z.string(), redirect_uri: parameter });
const refreshRequest = z.object({ refresh_token: z.string() });
const revocation = z.object({ token: z.string() });

function credentialsIn({ headers, body }: FastifyRequest): ClientCredentials {
  const basic = /^Basic +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
  if (basic === undefined) return parseInput(credentials, body);
  const [id, secret] = Buffer.from(basic, 'base64').toString().split(':').map(percentDecode);
  return { client_id: id, client_secret: secret };
}

function sendInOAuthsShape(thrown: unknown, request: FastifyRequest, reply: FastifyReply): void {
  if (thrown instanceof OAuthError) {
    if (thrown.code === 'invalid_client') reply.code(401).header('www-authenticate', 'Basic realm="hourbridge"');
    else reply.code(400);
    void reply.send({ error: thrown.code, error_description: thrown.message });
    return;
  }
  const error = explain(thrown, request);
  const passes = HTTP_STATUS[error.code] >= 500 || error.code === 'TOO_MANY_REQUESTS';
  const code = passes ? 'temporarily_unavailable' : 'invalid_request';
  void markFailure(reply, error).send({ error: code, error_description: error.message });
}

/** What an assistant calls by itself. None of it looks at a cookie, and none shows anything about the team. */
export async function protocolRoutes(server: FastifyInstance, { services }: { services: Services }): Promise<void> {
  const config = { access: 'public' } as const;
  const issuerFor = (request: FastifyRequest): string => requireIssuer(services, localOriginOf(request));
  const renew = sharedRenewals(services);
  await server.register(formbody);
  server.setErrorHandler(sendInOAuthsShape);

  // A client that ignores the challenge tries the address with the resource's path, and then the one without.
  for (const path of [`${PATHS.resourceMetadata}/mcp`, PATHS.resourceMetadata]) {
    server.get(path, { config }, (request) => resourceMetadata(issuerFor(request)));
  }
  server.get(PATHS.serverMetadata, { config }, (request) => serverMetadata(issuerFor(request)));

  server.post(PATHS.register, { config: { ...config, perMinute: REGISTRATIONS_PER_MINUTE } }, (request, reply) => {
    issuerFor(request);
    return reply.code(201).send(registerClient(services, request.body));
  });

  server.post(PATHS.token, { config }, (request) => {
    const issuer = issuerFor(request);
    const { grant_type: type, resource } = parseInput(tokenRequest, request.body);
    const client = authenticateClient(services, credentialsIn(request));
    if (!isOurResource(resource, issuer)) throw wrongResource(issuer);
    if (type === 'refresh_token') {
      return renew(client, { token: parseInput(refreshRequest, request.body).refresh_token, issuer });
    }
    if (type !== 'authorization_code') {
      throw new OAuthError('unsupported_grant_type', `grant_type must be ${GRANT_TYPES.join(' or ')}.`);
    }
    const { code, code_verifier: verifier, redirect_uri: redirectUri } = parseInput(codeRequest, request.body);
    return exchangeCode(services, client, { code, verifier, redirectUri });
  });

  server.post(PATHS.revoke, { config }, (request) => {
    issuerFor(request);
    const { token } = parseInput(revocation, request.body);
    revokeToken(services, authenticateClient(services, credentialsIn(request)), token);
    return {};
  });
}
