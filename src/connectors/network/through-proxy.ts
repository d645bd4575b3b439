import { once } from 'node:events';
import { request as httpRequest, type ClientRequest, type IncomingMessage } from 'node:http';
import { Agent, request as httpsRequest, type RequestOptions } from 'node:https';
import { isIP, type Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { connect, type TLSSocket } from 'node:tls';
import type { OptionsInit } from 'got';
import { SECOND } from '../../core/clock.js';
import { percentDecode } from '../../core/entities.js';
import { systemCode } from '../../core/errors.js';
import { certificateProblem } from './certificates.js';
import { hostOf, portOf, type Proxy } from './choose-proxy.js';
import { NotSent } from './not-sent.js';

/** A request's own time limit has no effect until it has a socket. */
const TUNNEL_TIMEOUT_MS = 20 * SECOND;

const serverNameOf = (url: URL): string => (isIP(hostOf(url)) ? '' : hostOf(url));

function askProxy({ url }: Proxy, target: URL, options: RequestOptions): ClientRequest {
  const login = url.username && `${percentDecode(url.username)}:${percentDecode(url.password)}`;
  return (url.protocol === 'https:' ? httpsRequest : httpRequest)({
    ...options,
    host: hostOf(url),
    port: portOf(url),
    // Left to itself, Node would expect the proxy's certificate to be for the Host header.
    servername: serverNameOf(url),
    agent: false,
    headers: {
      host: target.host,
      ...(options.headers as Record<string, string> | undefined),
      ...(login && { 'proxy-authorization': `Basic ${Buffer.from(login).toString('base64')}` }),
    },
  });
}

function refusal({ setting }: Proxy, target: URL, status: number): NotSent {
  const proxy = `The proxy in ${setting}`;
  if (status === 407) {
    return new NotSent(`${proxy} wants a valid login (HTTP 407). Write it as http://user:password@host:port.`);
  }
  return status >= 500
    ? new NotSent(`${proxy} could not reach ${target.hostname} (HTTP ${status}).`, { isPassing: true })
    : new NotSent(`${proxy} refuses ${target.hostname} (HTTP ${status}). Have it allowed, or add it to NO_PROXY.`);
}

/** Ends once the target has proved who it is, so that no failure before that leaves a request in doubt. */
async function openTunnel(proxy: Proxy, target: URL, cancel: AbortSignal | undefined): Promise<TLSSocket> {
  const timeout = AbortSignal.timeout(TUNNEL_TIMEOUT_MS);
  const signal = cancel ? AbortSignal.any([cancel, timeout]) : timeout;
  const path = `${target.hostname}:${portOf(target)}`;
  const request = askProxy(proxy, target, { method: 'CONNECT', path, headers: { host: path } }).end();

  const [{ statusCode = 0 }, socket] = (await once(request, 'connect', { signal }).catch((error: unknown) => {
    request.on('error', () => undefined).destroy();
    const untrusted = certificateProblem(error, 'The proxy');
    const cause = timeout.aborted ? 'ETIMEDOUT' : (systemCode(error) ?? 'connection failed');
    throw new NotSent(untrusted ?? `The proxy in ${proxy.setting} cannot be reached (${cause}).`, {
      isPassing: !untrusted,
    });
  })) as [IncomingMessage, Socket];
  if (statusCode >= 300) {
    socket.destroy();
    throw refusal(proxy, target, statusCode);
  }

  const secure = connect({ socket, host: hostOf(target), servername: serverNameOf(target) });
  await once(secure, 'secureConnect', { signal }).catch((error: unknown) => {
    secure.destroy();
    throw error;
  });
  return secure;
}

/** The usual proxy agents hand a proxy's refusal on as the service's own reply, and its 403 would read as a bad token. */
function tunnelAgent(open: () => Promise<TLSSocket>): Agent {
  return Object.assign(new Agent(), {
    createConnection(_options: unknown, done: (error: Error | null, socket?: Duplex) => void): undefined {
      open().then((socket) => done(null, socket), done);
    },
  });
}

/** got's options for one request. An `https` one is tunnelled, so the proxy sees only the host's name. */
export function throughProxy(
  proxy: Proxy,
  target: URL,
  signal: AbortSignal | undefined,
): Pick<OptionsInit, 'agent' | 'request' | 'hooks'> {
  if (target.protocol === 'https:') return { agent: { https: tunnelAgent(() => openTunnel(proxy, target, signal)) } };
  return {
    request: (url, { method, headers }) =>
      askProxy(proxy, target, { method, headers, path: url.origin + url.pathname + url.search }),
    hooks: {
      afterResponse: [
        (response) => {
          if (response.statusCode === 407) throw refusal(proxy, target, 407);
          return response;
        },
      ],
    },
  };
}
