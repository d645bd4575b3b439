import { z } from 'zod';
import { AppError } from '../../core/errors.js';
import type { Settings } from '../../core/settings/index.js';
import { createClient, type Client, type ClientContext, type Reply } from '../client.js';
import type { ProxySettings } from '../network/choose-proxy.js';

/** Fibery counts requests by the second, and its 429 names no wait. */
const BACKOFF_SECONDS = 1;
const WHERE_TOKENS_ARE = "Make one under API Keys in Fibery's settings, and put it in FIBERY_API_TOKEN.";

export type FiberyClient = Pick<Client, 'request'>;
type ClientSettings = ProxySettings & Pick<Settings, 'FIBERY_URL' | 'FIBERY_API_TOKEN' | 'FIBERY_REQUESTS_PER_SECOND'>;

function refusal({ status }: Reply, said: string): AppError {
  const advice: Record<number, string> = {
    401: `Fibery does not accept the token, or it is for another workspace than FIBERY_URL. ${WHERE_TOKENS_ARE}`,
    403: "Fibery does not allow this to the token's user. Give that user access, or use another FIBERY_API_TOKEN.",
    404: 'Fibery does not know that address. Check FIBERY_URL.',
  };
  const message = status < 400 ? 'Fibery points elsewhere. Check FIBERY_URL.' : advice[status];
  return new AppError(
    'API_ERROR',
    `${message ?? 'Fibery refused the request.'} (HTTP ${status}${said ? `: ${said}` : ''})`,
  );
}

const serverError = z.object({ message: z.string() });

/** A 500 comes with `{name, message, data}` and no envelope. A proxy's page in its place says nothing of use. */
function explain({ text }: Reply): string | undefined {
  try {
    return serverError.parse(JSON.parse(text)).message;
  } catch {
    return undefined;
  }
}

/** With only one of the address and the token, every request fails and names the other. */
export function createFiberyClient(settings: ClientSettings, context: ClientContext): FiberyClient {
  const { FIBERY_URL: origin, FIBERY_API_TOKEN: token } = settings;
  if (!origin || !token) {
    const message = origin
      ? `FIBERY_URL is set but FIBERY_API_TOKEN is not. ${WHERE_TOKENS_ARE}`
      : "FIBERY_API_TOKEN is set but FIBERY_URL is not. Set it to the workspace's address, such as https://acme.fibery.io.";
    return { request: () => Promise.reject(new AppError('SERVICE_NOT_INITIALIZED', message)) };
  }
  return createClient(
    {
      name: 'Fibery',
      origin,
      proxies: settings,
      token,
      authorization: `Token ${token}`,
      requestsPerSecond: settings.FIBERY_REQUESTS_PER_SECOND,
      backoffSeconds: BACKOFF_SECONDS,
      refusal,
      explain,
    },
    context,
  );
}
