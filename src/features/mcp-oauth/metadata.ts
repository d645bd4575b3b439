import { AppError } from '../../core/errors.js';
import type { Services } from '../../surfaces/operations/services.js';
import { SCOPES } from './scopes.js';

export const PATHS = {
  resourceMetadata: '/.well-known/oauth-protected-resource',
  serverMetadata: '/.well-known/oauth-authorization-server',
  register: '/oauth/register',
  authorize: '/oauth/authorize',
  token: '/oauth/token',
  revoke: '/oauth/revoke',
} as const;

export const AUTH_METHODS = ['none', 'client_secret_post', 'client_secret_basic'] as const;
export const GRANT_TYPES = ['authorization_code', 'refresh_token'] as const;

type Server = Pick<Services, 'settings' | 'access'>;

/**
 * Undefined while OAuth is off. Without the setting it is on for localhost alone: any other `Host` is the sender's
 * choice, and does not say whether a proxy in front speaks HTTPS.
 */
export function issuerOf({ settings, access }: Server, localOrigin: string | undefined): string | undefined {
  const url = URL.parse(settings.HOURBRIDGE_PUBLIC_URL ?? localOrigin ?? '');
  return url?.pathname === '/' && access.isOn() ? url.origin : undefined;
}

export function requireIssuer(server: Server, localOrigin: string | undefined): string {
  const issuer = issuerOf(server, localOrigin);
  if (issuer !== undefined) return issuer;
  throw new AppError(
    'NOT_FOUND',
    server.access.isOn()
      ? 'OAuth is off. Set HOURBRIDGE_PUBLIC_URL to the scheme and host at which assistants reach hourbridge.'
      : 'OAuth is off, because this server asks nobody for a key or a sign-in.',
  );
}

/** The audience of every token. */
export const resourceOf = (issuer: string): string => `${issuer}/mcp`;

/** Clients differ in the case of the host and in a last slash. One that names no resource can mean only ours. */
export function isOurResource(asked: string | undefined, issuer: string): boolean {
  return asked === undefined || URL.parse(asked)?.href.replace(/\/$/, '') === resourceOf(issuer);
}

/** RFC 9728. */
export function resourceMetadata(issuer: string): object {
  return {
    resource: resourceOf(issuer),
    resource_name: 'hourbridge',
    authorization_servers: [issuer],
    scopes_supported: SCOPES,
    bearer_methods_supported: ['header'],
  };
}

/** RFC 8414. Client metadata documents are left out, so that we never fetch an address that a stranger chose. */
export function serverMetadata(issuer: string): object {
  return {
    issuer,
    authorization_endpoint: issuer + PATHS.authorize,
    token_endpoint: issuer + PATHS.token,
    registration_endpoint: issuer + PATHS.register,
    revocation_endpoint: issuer + PATHS.revoke,
    scopes_supported: SCOPES,
    response_types_supported: ['code'],
    response_modes_supported: ['query'],
    grant_types_supported: GRANT_TYPES,
    code_challenge_methods_supported: ['S256'],
    token_endpoint_auth_methods_supported: AUTH_METHODS,
    revocation_endpoint_auth_methods_supported: AUTH_METHODS,
    authorization_response_iss_parameter_supported: true,
  };
}
