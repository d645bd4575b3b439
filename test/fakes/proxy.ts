import { once } from 'node:events';
import { createServer, request, type IncomingMessage } from 'node:http';
import { connect, type AddressInfo, type Server, type Socket } from 'node:net';
import { pipeline } from 'node:stream';
import { createServer as createTlsServer } from 'node:tls';
import type { Test } from 'tap';
import type { Certificate } from '../support/certificate.js';

export const PROXY_PASSWORD = 'inv/ented pr@xy';
const LOGIN = `Basic ${Buffer.from(`gate:${PROXY_PASSWORD}`).toString('base64')}`;

function join(one: Socket, port: number) {
  const other = connect(port, '127.0.0.1');
  pipeline(one, other, one, () => undefined);
}

async function listen(t: Test, server: Server) {
  const sockets = new Set<Socket>();
  server.on('connection', (socket: Socket) => sockets.add(socket.on('error', () => undefined)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.teardown(() => {
    server.close();
    sockets.forEach((socket) => socket.destroy());
  });
  return (server.address() as AddressInfo).port;
}

/** Puts TLS in front of a server on loopback, and gives the new port. */
export function withTls(t: Test, url: string, { key, cert }: Certificate) {
  return listen(
    t,
    createTlsServer({ key, cert }, (socket) => join(socket, Number(new URL(url).port))),
  );
}

/**
 * A company's proxy, which wants a login. `hosts` gives the loopback port behind each `name:port` that it allows, so
 * those names can be reached through it alone.
 */
export async function fakeProxy(t: Test, hosts: Record<string, number>) {
  const behaviour = { seen: [] as string[], failures: 0 };
  function refusal({ method, url, headers }: IncomingMessage, host: string) {
    behaviour.seen.push(`${method} ${url}`);
    if (headers['proxy-authorization'] !== LOGIN) return 407;
    if (behaviour.failures-- > 0) return 503;
    return hosts[host] ? undefined : 403;
  }

  const server = createServer((incoming, response) => {
    const { hostname, port, pathname, search } = new URL(incoming.url!);
    const host = `${hostname}:${port || 80}`;
    const status = refusal(incoming, host);
    if (status) return void response.writeHead(status).end('<html>Access denied</html>');
    const { method, headers } = incoming;
    const onward = request({ host: '127.0.0.1', port: hosts[host], method, path: pathname + search, headers });
    onward.on('response', (reply) => reply.pipe(response.writeHead(reply.statusCode!, reply.headers)));
    incoming.pipe(onward.on('error', () => response.writeHead(502).end()));
  });
  server.on('connect', (incoming: IncomingMessage, socket: Socket) => {
    const status = refusal(incoming, incoming.url!);
    if (status) return void socket.end(`HTTP/1.1 ${status} Refused\r\n\r\n<html>Access denied</html>`);
    socket.write('HTTP/1.1 200 Connection established\r\n\r\n');
    join(socket, hosts[incoming.url!]!);
  });

  const host = `127.0.0.1:${await listen(t, server)}`;
  return Object.assign(behaviour, { host, url: `http://gate:${encodeURIComponent(PROXY_PASSWORD)}@${host}` });
}
