import * as openid from 'openid-client';
import { createFetch } from '../../../connectors/network/fetch.js';
import { AppError } from '../../../core/errors.js';
import type { Settings } from '../../../core/settings/index.js';
import { oneLine, truncate } from '../../../core/text.js';

export const CALLBACK_PATH = '/sign-in/callback';

/** What ties the provider's answer to the browser that asked for it. */
export interface Attempt {
  state: string;
  nonce: string;
  verifier: string;
}

export function callbackAddress({ HOURBRIDGE_PUBLIC_URL: publicUrl }: Settings): string {
  return new URL(CALLBACK_PATH, publicUrl).href;
}

function explain(error: unknown): AppError {
  const cause = error instanceof Error ? error.cause : undefined;
  const ours = [error, cause].find((one) => one instanceof AppError);
  if (ours) return ours;

  const isRefusal = error instanceof openid.AuthorizationResponseError || error instanceof openid.ResponseBodyError;
  if (error instanceof openid.WWWAuthenticateChallengeError || (isRefusal && error.error === 'invalid_client')) {
    return new AppError('API_ERROR', 'The provider does not accept OIDC_CLIENT_ID and OIDC_CLIENT_SECRET.');
  }
  if (isRefusal) {
    return new AppError('UNAUTHORIZED', `The provider did not sign you in (${truncate(oneLine(error.error), 60)}).`);
  }
  if (!(error instanceof openid.ClientError)) throw error;
  // These messages name the claim or parameter that was wrong, and never its value.
  const { message } = cause instanceof Error ? cause : error;
  return new AppError('API_ERROR', `The provider's answer cannot be used (${message}). Check OIDC_ISSUER.`);
}

function rethrow(error: unknown): never {
  throw explain(error);
}

/** In the body where the provider allows it, since providers disagree on how a secret is escaped in the header. */
function sendSecret(secret: string | undefined): openid.ClientAuth {
  return (server, ...rest) => {
    const takesBody = server.token_endpoint_auth_methods_supported?.includes('client_secret_post');
    (takesBody ? openid.ClientSecretPost : openid.ClientSecretBasic)(secret)(server, ...rest);
  };
}

export function discoverProvider(settings: Settings): Promise<openid.Configuration> {
  const { OIDC_ISSUER: address = '', OIDC_CLIENT_ID: clientId = '', OIDC_CLIENT_SECRET: secret } = settings;
  const issuer = new URL(address);
  return openid
    .discovery(issuer, clientId, undefined, sendSecret(secret), {
      [openid.customFetch]: createFetch(settings),
      // eslint-disable-next-line @typescript-eslint/no-deprecated -- the settings allow http on loopback only
      execute: issuer.protocol === 'http:' ? [openid.allowInsecureRequests] : [],
    })
    .catch(rethrow);
}

export async function startAttempt(
  provider: openid.Configuration,
  settings: Settings,
): Promise<{ attempt: Attempt; url: string }> {
  const attempt = {
    state: openid.randomState(),
    nonce: openid.randomNonce(),
    verifier: openid.randomPKCECodeVerifier(),
  };
  const url = openid.buildAuthorizationUrl(provider, {
    redirect_uri: callbackAddress(settings),
    scope: 'openid email',
    state: attempt.state,
    nonce: attempt.nonce,
    code_challenge: await openid.calculatePKCECodeChallenge(attempt.verifier),
    code_challenge_method: 'S256',
  });
  return { attempt, url: url.href };
}

/** Some providers write the flag as text. Microsoft Entra ID has a claim of its own instead. */
function isVerified({ email_verified: standard, xms_edov: microsofts }: Record<string, unknown>): boolean {
  const flag = standard ?? microsofts;
  return flag === true || flag === 'true';
}

/** Exchanges the code in `answer`, the address to which the provider sent the browser. */
export async function verifiedEmail(provider: openid.Configuration, answer: URL, attempt: Attempt): Promise<string> {
  const checks = { expectedState: attempt.state, expectedNonce: attempt.nonce, pkceCodeVerifier: attempt.verifier };
  const tokens = await openid.authorizationCodeGrant(provider, answer, checks).catch(rethrow);
  const identity = tokens.claims();
  let claims: Record<string, unknown> = identity ?? {};
  // A provider may keep the address, or its flag, out of the ID token. Both must come from the same place.
  const isWhole = claims.email !== undefined && (claims.email_verified ?? claims.xms_edov) !== undefined;
  if (identity && !isWhole && provider.serverMetadata().userinfo_endpoint) {
    claims = await openid.fetchUserInfo(provider, tokens.access_token, identity.sub).catch(rethrow);
  }

  if (typeof claims.email !== 'string') {
    throw new AppError('FORBIDDEN', 'The provider gave no email address. It must allow hourbridge the email scope.');
  }
  if (!isVerified(claims)) {
    throw new AppError('FORBIDDEN', `The provider does not say that ${truncate(claims.email, 100)} is verified.`);
  }
  return claims.email;
}
