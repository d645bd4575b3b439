import type { Method } from 'got';
import { SECOND } from '../../core/clock.js';
import { AppError, systemCode } from '../../core/errors.js';
import type { ProxySettings } from './choose-proxy.js';
import { sendOnce } from './send.js';

const TIMEOUT_MS = 30 * SECOND;
const WITHOUT_BODY = [204, 205, 304];
/** These describe the body as it travelled, and got has already unpacked it. */
const OF_THE_TRANSFER = ['content-encoding', 'content-length', 'transfer-encoding'];

interface FetchOptions {
  method?: string | undefined;
  headers?: Record<string, string> | Headers | undefined;
  body?: unknown;
  signal?: AbortSignal | null | undefined;
}

export type Fetch = (url: string | URL, options?: FetchOptions) => Promise<Response>;

/** For a library that takes a `fetch`. Node's own ignores the proxy settings. It follows no redirect. */
export function createFetch(settings: ProxySettings): Fetch {
  return async (url, { method = 'GET', headers = {}, body, signal } = {}) => {
    // This encodes any kind of body, and gives it its content type.
    const request = new Request(url, { method, headers, body, duplex: 'half' } as RequestInit);
    const reply = await sendOnce(
      request.url,
      {
        method: request.method as Method,
        headers: Object.fromEntries(request.headers),
        ...(request.body && { body: Buffer.from(await request.arrayBuffer()) }),
        ...(signal && { signal }),
        timeout: { request: TIMEOUT_MS },
      },
      settings,
    ).catch((error: unknown) => {
      signal?.throwIfAborted();
      if (error instanceof AppError) throw error;
      const cause = systemCode(error) ?? 'connection failed';
      throw new AppError('API_ERROR', `${new URL(url).hostname} cannot be reached (${cause}).`);
    });

    const replyHeaders = Object.entries(reply.headers)
      .filter(([name]) => !OF_THE_TRANSFER.includes(name))
      .flatMap(([name, values = []]) => [values].flat().map((value): [string, string] => [name, value]));
    const content = WITHOUT_BODY.includes(reply.statusCode) ? null : new Uint8Array(reply.rawBody);
    const response = new Response(content, { status: reply.statusCode, headers: replyHeaders });
    return Object.defineProperty(response, 'url', { value: request.url });
  };
}
