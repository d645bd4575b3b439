import type { z } from 'zod';
import { SECOND } from '../clock.js';
import { redact } from '../secrets.js';
import { fiberySettings } from './fibery.js';
import { generalSettings } from './general.js';
import { proxySettings } from './proxy.js';
import { serverSettings } from './server.js';
import { todoistSettings } from './todoist.js';
import { toolSettings } from './tools.js';

/** Those that the engine and the hosts read. A feature brings its own. */
export const commonSettings = {
  ...generalSettings,
  ...serverSettings,
  ...proxySettings,
  ...fiberySettings,
  ...todoistSettings,
  ...toolSettings,
};

export type SettingsOf<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;

/** Every setting, checked and typed, under the name it has in the environment. Each feature's `index.ts` extends it. */
export interface Settings extends SettingsOf<typeof commonSettings> {}

export interface Config extends Settings {
  /** Where databases go when `HOURBRIDGE_DB` is not set. */
  dataFolder: string;
  /** About names that were given, and seem meant as settings, but are none. */
  warnings: string[];
}

type Environment = Record<string, string | undefined>;

export interface ConfigSources {
  /** Defaults to the process's environment. */
  env?: Environment;
  /** Read for whatever `env` does not set. Defaults to `.env` if there is one; null reads no file. */
  envFile?: string | null | undefined;
  /** These win over both, and an empty one unsets. */
  overrides?: Record<string, string>;
}

/** Every setting as it was written, before any check. */
export interface WrittenSettings extends Pick<Config, 'warnings'> {
  values: Environment;
}

export function cacheTtlMs(settings: Settings): number {
  return settings.HOURBRIDGE_CACHE_TTL_SECONDS * SECOND;
}

/** Values that must never be shown. The addresses may carry their credentials in them. */
export function isSecretSetting(name: string): boolean {
  return /_(TOKEN|KEY|SECRET)$|^(SMTP|SLACK_WEBHOOK)_URL$|^HTTPS?_PROXY$/.test(name);
}

/** The demo reaches no outside service, so it goes without every credential but our own key. */
export function withoutServices<T extends Settings>(settings: T): T {
  const dropped = Object.keys(settings).filter((name) => isSecretSetting(name) && name !== 'HOURBRIDGE_API_KEY');
  return { ...settings, ...Object.fromEntries(dropped.map((name) => [name, undefined])), FIBERY_URL: undefined };
}

export function secretsOf(settings: Settings): string[] {
  return Object.entries(settings).flatMap(([name, value]) =>
    isSecretSetting(name) && typeof value === 'string' ? [value] : [],
  );
}

/** Nothing shows a secret on purpose; this catches one quoted by an outside error. A very short one would match anything. */
export function redactorFor(settings: Settings): (text: string) => string {
  const secrets = secretsOf(settings).filter((secret) => secret.length >= 8);
  return (text) => redact(text, secrets);
}
