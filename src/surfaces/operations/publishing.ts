import type { Settings } from '../../core/settings/index.js';
import type { Services } from './services.js';

// For whatever is published at a secret address.

/** What addresses are built on: the public one, else the one that the caller used, else where `serve` listens. */
export function baseUrl(settings: Settings, origin: string | undefined): string {
  const { HOURBRIDGE_PUBLIC_URL: publicUrl, HOURBRIDGE_HOST: host, PORT: port } = settings;
  const name = ['0.0.0.0', '::'].includes(host) ? 'localhost' : host.includes(':') ? `[${host}]` : host;
  // An origin comes from the Host header, which may hold anything.
  return publicUrl ?? URL.parse(origin ?? '')?.origin ?? `http://${name}:${port}`;
}

/** Why others may be unable to open it. `what` is a noun, such as `embed`. */
export function reachWarnings({ access, settings, db }: Services, base: string, what: string): string[] {
  const warnings = [
    !access.isOn() &&
      `The server has no key, so it answers this machine only and nobody else can open this ${what}. ` +
        'Set HOURBRIDGE_API_KEY, HOURBRIDGE_HOST and HOURBRIDGE_PUBLIC_URL to publish it.',
    access.isOn() &&
      settings.HOURBRIDGE_PUBLIC_URL === undefined &&
      `The addresses are built on ${base}. If viewers reach the server at another, set HOURBRIDGE_PUBLIC_URL.`,
    db.isTemporary && `There is no database file, so this ${what} ends when the server stops.`,
  ];
  return warnings.filter((warning) => warning !== false);
}
