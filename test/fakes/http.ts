import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';

export interface FakeRequest {
  method: string;
  path: string;
  query: Record<string, string>;
  headers: IncomingHttpHeaders;
  text: string;
  /** The body, if it is JSON. */
  json: any;
}

export interface FakeReply {
  status?: number;
  headers?: Record<string, string | number>;
  json?: unknown;
  text?: string;
  /** `cut` sends half of the body and hangs up; `drop` hangs up without a word. */
  fault?: 'cut' | 'drop';
}

type Maybe<T> = T | Promise<T>;

/** Stands between a request and the fake. Calling `proceed` lets it take effect, even if another reply is then given. */
export type Interceptor = (request: FakeRequest, proceed: () => Maybe<FakeReply>) => Maybe<FakeReply>;

export interface FakeServer {
  url: string;
  requests: FakeRequest[];
  /** Replaces the interceptor; with no argument, removes it. */
  intercept(interceptor?: Interceptor): void;
  /** Gives this reply to the next `times` requests that match, without their taking effect. */
  failNext(reply: FakeReply, options?: { times?: number; when?: (request: FakeRequest) => boolean }): void;
  close(): Promise<void>;
}

function parse(body: string) {
  try {
    return JSON.parse(body);
  } catch {
    return undefined;
  }
}

/** A real HTTP server on a free loopback port. */
export async function startFakeServer(
  handle: (request: FakeRequest) => Maybe<FakeReply>,
  now = Date.now,
): Promise<FakeServer> {
  const requests: FakeRequest[] = [];
  let interceptor: Interceptor | undefined;

  const server = createServer((incoming, response) => {
    void (async () => {
      const url = new URL(incoming.url!, 'http://fake');
      const body = await text(incoming).catch(() => undefined);
      if (body === undefined) return;
      const query = Object.fromEntries(url.searchParams);
      const request = {
        method: incoming.method!,
        path: url.pathname,
        query,
        headers: incoming.headers,
        text: body,
        json: parse(body),
      };
      requests.push(request);

      const reply = await (interceptor ? interceptor(request, () => handle(request)) : handle(request));
      if (reply.fault === 'drop') return void response.destroy();
      const isJson = reply.json !== undefined;
      const bytes = Buffer.from(isJson ? JSON.stringify(reply.json) : (reply.text ?? ''));
      response.writeHead(reply.status ?? 200, {
        'content-type': isJson ? 'application/json' : 'text/plain',
        'content-length': bytes.length,
        date: new Date(now()).toUTCString(),
        ...reply.headers,
      });
      if (reply.fault === 'cut') response.write(bytes.subarray(0, bytes.length >> 1), () => response.destroy());
      else response.end(bytes);
    })();
  });
  server.keepAliveTimeout = 60_000;
  await once(server.listen(0, '127.0.0.1'), 'listening');

  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    requests,
    intercept: (next) => void (interceptor = next),
    failNext(reply, { times = 1, when = () => true } = {}) {
      let left = times;
      interceptor = (request, proceed) => (when(request) && left-- > 0 ? reply : proceed());
    },
    async close() {
      if (!server.listening) return;
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}
