import { setTimeout } from 'node:timers/promises';
import type { Services } from '../../surfaces/operations/services.js';
import type { Client } from './sql/clients.js';
import { refreshTokens, type Renewal, type TokenAnswer } from './tokens.js';

/** Long enough for requests that set out together to arrive, and too short to notice once an hour. */
const GATHER_MS = 300;

/**
 * The official MCP client renews once for each call that met an expired token, so parallel calls send the same refresh
 * token, which would end the grant. Requests that arrive before it is answered count as one use, and share the answer.
 */
export function sharedRenewals(services: Services): (client: Client, renewal: Renewal) => Promise<TokenAnswer> {
  const underWay = new Map<string, Promise<TokenAnswer>>();
  return (client, renewal) => {
    const key = JSON.stringify([client.id, renewal]);
    const answer =
      underWay.get(key) ??
      setTimeout(GATHER_MS)
        .then(() => refreshTokens(services, client, renewal))
        .finally(() => underWay.delete(key));
    underWay.set(key, answer);
    return answer;
  };
}
