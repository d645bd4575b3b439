import { BlockList, isIP } from 'node:net';
import { AppError } from '../../core/errors.js';
import type { Settings } from '../../core/settings/index.js';

export type ProxySettings = Pick<Settings, 'HTTPS_PROXY' | 'HTTP_PROXY' | 'NO_PROXY'>;

export interface Proxy {
  url: URL;
  /** What a message calls it, since its address may hold a password. */
  setting: 'HTTPS_PROXY' | 'HTTP_PROXY';
}

/** To a proxy, these would mean its own machine. */
const LOOPBACK = ['localhost', '127.0.0.0/8', '::1'];

export const hostOf = (url: URL): string => url.hostname.replace(/^\[|\]$|\.$/g, '').toLowerCase();

export const portOf = (url: URL): number => Number(url.port || (url.protocol === 'https:' ? 443 : 80));

function isInRange(address: string, range: string): boolean {
  const [network = '', bits] = range.split('/');
  const version = isIP(network);
  const longest = version === 4 ? 32 : 128;
  if (version !== isIP(address) || !/^\d+$/.test(bits ?? '0') || Number(bits) > longest) return false;
  const [addresses, family] = [new BlockList(), version === 4 ? 'ipv4' : 'ipv6'] as const;
  addresses.addSubnet(network, Number(bits ?? longest), family);
  return addresses.check(address, family);
}

/** As curl reads `NO_PROXY`: a name covers its subdomains, and an address may be a range. Either may have a port. */
function covers(entry: string, host: string, port: number): boolean {
  if (entry === '*') return true;
  const [, name = entry, onlyPort] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
  if (onlyPort !== undefined && Number(onlyPort) !== port) return false;
  const plain = name.replace(/^\*?\.|\.$|[[\]]/g, '').toLowerCase();
  return isIP(host) ? isInRange(host, plain) : host === plain || host.endsWith(`.${plain}`);
}

export const isThisMachine = (url: URL): boolean => LOOPBACK.some((entry) => covers(entry, hostOf(url), 0));

/** Undefined for a request that goes directly. */
export function chooseProxy(target: URL, settings: ProxySettings): Proxy | undefined {
  const setting = target.protocol === 'https:' ? 'HTTPS_PROXY' : 'HTTP_PROXY';
  const given = settings[setting];
  const isExempt = (entry: string): boolean => covers(entry, hostOf(target), portOf(target));
  if (!given || isThisMachine(target) || settings.NO_PROXY?.some(isExempt)) return undefined;

  const url = URL.parse(given.includes('://') ? given : `http://${given}`);
  // An unescaped / or # in the password ends the host early, and the user's name would be taken for the proxy.
  if (url && /^https?:$/.test(url.protocol) && !(url.pathname + url.search + url.hash).includes('@')) {
    return { url, setting };
  }
  throw new AppError(
    'SERVICE_NOT_INITIALIZED',
    `${setting} must be an http or https address such as http://proxy.example.com:3128, with any password ` +
      'percent-encoded. SOCKS is not supported. To go without a proxy, set NO_PROXY=*.',
  );
}
