import type { OptionsInit, RequestError, Response } from 'got';
import { VERSION } from '../../core/version.js';
import { certificateProblem } from './certificates.js';
import { chooseProxy, type ProxySettings } from './choose-proxy.js';
import { NotSent } from './not-sent.js';

export type SendOptions = Pick<
  OptionsInit,
  'method' | 'searchParams' | 'json' | 'form' | 'body' | 'headers' | 'timeout' | 'agent' | 'signal'
>;

/**
 * The one way out for HTTP: a single try, through the proxy if there is one. An `AppError` means that nothing was sent.
 * Any other error is got's own. It holds the request's address and headers, and so must not be shown or logged.
 */
export async function sendOnce(
  address: string,
  options: SendOptions,
  settings: ProxySettings,
): Promise<Response<string>> {
  const { got } = await import('got');
  const target = new URL(address);
  const proxy = chooseProxy(target, settings);
  const route = proxy && (await import('./through-proxy.js')).throughProxy(proxy, target, options.signal);
  try {
    return await got(target, {
      ...options,
      ...route,
      headers: { 'user-agent': `hourbridge/${VERSION}`, ...options.headers },
      // A retry spends quota that all processes share, so it has to take its turn like any other request.
      retry: { limit: 0 },
      throwHttpErrors: false,
      followRedirect: false,
    });
  } catch (error) {
    if (error instanceof Error && error.cause instanceof NotSent) throw error.cause;
    const untrusted = certificateProblem(error, target.hostname);
    throw untrusted ? new NotSent(untrusted) : error;
  }
}

/** Whether a request that failed on a new connection got far enough to have had an effect. */
export function mayHaveArrived(error: unknown, address: string, settings: ProxySettings): boolean {
  const { timings } = error as Partial<RequestError>;
  const target = new URL(address);
  // A tunnel's socket is given to the request only once it is secure.
  const step = target.protocol === 'http:' ? 'connect' : chooseProxy(target, settings) ? 'socket' : 'secureConnect';
  return timings?.[step] !== undefined;
}
