import { isLoopback } from '../../core/urls.js';

const isOnDevice = (url: URL): boolean => url.protocol === 'http:' && isLoopback(url.hostname);

/** MCP allows HTTPS, and plain HTTP for a program on the user's own device. */
export function isAllowedRedirect(address: string): boolean {
  const url = URL.parse(address);
  if (!url || url.username || url.password || /[#\s\p{Cc}]/u.test(address)) return false;
  return url.protocol === 'https:' || isOnDevice(url);
}

/** The match is exact, except that a program on the user's device takes whichever port is free (RFC 8252). */
export function isRegistered(address: string, registered: readonly string[]): boolean {
  if (!isAllowedRedirect(address)) return false;
  const withoutPort = (one: string): string =>
    isOnDevice(new URL(one)) ? Object.assign(new URL(one), { port: '' }).href : one;
  return registered.map(withoutPort).includes(withoutPort(address));
}

/** Where a redirect leads, for people. Unlike a client's name, this cannot be made up. */
export function describeRedirect(address: string): string {
  const { hostname, host } = new URL(address);
  return isLoopback(hostname) ? 'localhost' : host;
}
