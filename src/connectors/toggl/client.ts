import { AppError } from '../../core/errors.js';
import type { Settings } from '../../core/settings/index.js';
import { createClient, type Client, type ClientContext, type Reply } from '../client.js';
import type { Quota } from '../limits.js';
import type { ProxySettings } from '../network/choose-proxy.js';

/** Calls outside a workspace, such as `/me`, have a quota of their own. */
export const PERSONAL_BUCKET = 'personal';
/** Toggl's limiter is a leaky bucket, and a first report needs three requests. */
const BURST = 3;
const HOUR_IN_SECONDS = 3600;
const WHERE_TOKENS_ARE = 'Copy the API token from https://track.toggl.com/profile into TOGGL_API_TOKEN.';

export type TogglSettings = ProxySettings &
  Pick<Settings, 'TOGGL_BASE_URL' | 'TOGGL_REQUESTS_PER_SECOND' | 'TOGGL_BACKOFF_SECONDS'>;

export function missingToken(): AppError {
  return new AppError(
    'SERVICE_NOT_INITIALIZED',
    `No Toggl token is set. ${WHERE_TOKENS_ARE} \`hourbridge init\` asks for it. To try hourbridge without one, add --demo or --file EXPORT.csv.`,
  );
}

/** Why a token cannot work, where that shows without asking Toggl. */
export function tokenProblem(token: string): AppError | undefined {
  if (!token.startsWith('toggl_sk_')) return undefined;
  return new AppError(
    'SERVICE_NOT_INITIALIZED',
    'This is a Toggl 2.0 key (toggl_sk_…). Toggl 2.0 is a separate product, and Toggl Track rejects its keys. ' +
      `hourbridge needs a Toggl Track token, which has 32 hex digits. ${WHERE_TOKENS_ARE}`,
  );
}

function numberIn({ headers }: Reply, name: string): number | undefined {
  const value = Number.parseFloat(String(headers[name]));
  return Number.isNaN(value) ? undefined : value;
}

function quota(reply: Reply): Quota | undefined {
  // A 402 also means "paid feature". It is the quota only if the text or the remainder says so.
  const saysSpent = reply.status === 402 && /hourly limit/i.test(reply.text);
  const remaining = saysSpent ? 0 : numberIn(reply, 'x-toggl-quota-remaining');
  if (remaining === undefined) return undefined;
  const inText = reply.status === 402 ? /reset in (\d+) second/i.exec(reply.text)?.[1] : undefined;
  const resetsIn = numberIn(reply, 'x-toggl-quota-resets-in') ?? Number(inText ?? HOUR_IN_SECONDS);
  return { remaining, resetsInSeconds: Math.max(1, resetsIn) };
}

const namesFeature = ({ text }: Reply): boolean => /feature|premium|upgrade|subscription|\bplan\b/i.test(text);

/** Toggl's own refusals are JSON or plain text. A web page comes from a gateway or a proxy. */
const isWebPage = ({ text }: Reply): boolean => /^\s*<(!doctype|html|head|body)/i.test(text);

function isDoubtful(reply: Reply): boolean {
  if (reply.status < 400 || reply.status >= 500) return false;
  return isWebPage(reply) || (reply.status === 402 && !namesFeature(reply));
}

function refusal(reply: Reply, said: string): AppError {
  const { status } = reply;
  if (isDoubtful(reply)) {
    const message = isWebPage(reply)
      ? `Something on the way to Toggl answered HTTP ${status} with a web page. Try again later, and check any proxy.`
      : `Toggl answered HTTP 402 without naming a cause${said ? ` (${said})` : ''}. It may be the hourly quota. Try again later.`;
    return new AppError('API_ERROR', message, { retryAfterSeconds: 60 });
  }
  const advice: Record<number, string> = {
    401: `Toggl does not accept the token. ${WHERE_TOKENS_ARE}`,
    402: "The workspace's Toggl plan does not include this. Upgrade the plan, or choose another TOGGL_WORKSPACE_ID.",
    403: `Toggl refused the token, or it cannot reach this workspace. ${WHERE_TOKENS_ARE} Check TOGGL_WORKSPACE_ID too.`,
    404: 'Toggl does not know that address. Check TOGGL_WORKSPACE_ID and TOGGL_BASE_URL.',
    410: 'Toggl has retired this part of its API. Upgrade hourbridge.',
  };
  const message = advice[status] ?? 'Toggl refused the request.';
  return new AppError('API_ERROR', `${message} (HTTP ${status}${said ? `: ${said}` : ''})`);
}

export function createTogglClient(token: string, settings: TogglSettings, context: ClientContext): Client {
  const client = createClient(
    {
      name: 'Toggl',
      origin: settings.TOGGL_BASE_URL,
      proxies: settings,
      token,
      authorization: `Basic ${Buffer.from(`${token}:api_token`).toString('base64')}`,
      requestsPerSecond: settings.TOGGL_REQUESTS_PER_SECOND,
      backoffSeconds: settings.TOGGL_BACKOFF_SECONDS,
      burst: BURST,
      refusal,
      isDoubtful,
      quota,
    },
    context,
  );
  const problem = tokenProblem(token);
  return problem ? { ...client, request: () => Promise.reject(problem) } : client;
}
