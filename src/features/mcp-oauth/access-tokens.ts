import { sha256 } from '../../core/secrets.js';
import type { AccessTokens } from '../../surfaces/feature.js';
import type { Services } from '../../surfaces/operations/services.js';
import { issuerOf, PATHS, resourceOf } from './metadata.js';
import { limitToGrant, SCOPES } from './scopes.js';
import { findToken } from './sql/tokens.js';
import { ownerBehind, TOKENS } from './tokens.js';

const SHAPE = new RegExp(`^${TOKENS.access.prefix}[\\w-]{43}$`);

export function accessTokens(services: Services): AccessTokens {
  return {
    isToken: (bearer) => SHAPE.test(bearer),

    async callerWith(token, localOrigin) {
      const issuer = issuerOf(services, localOrigin);
      const stored = findToken(services.db, sha256(token), services.clock.now());
      if (issuer === undefined || stored?.kind !== 'access' || stored.grant.resource !== resourceOf(issuer)) {
        return undefined;
      }
      const owner = await ownerBehind(services, stored, token);
      return owner && limitToGrant(owner, stored.grant);
    },

    challenge(wasTried, localOrigin) {
      const issuer = issuerOf(services, localOrigin);
      const error = wasTried ? 'error="invalid_token", ' : '';
      return (
        issuer &&
        `Bearer ${error}resource_metadata="${issuer}${PATHS.resourceMetadata}/mcp", scope="${SCOPES.join(' ')}"`
      );
    },
  };
}
