import { z } from 'zod';
import { fiberySettings } from './fibery.js';
import { generalSettings } from './general.js';
import { serverSettings } from './server.js';
import { todoistSettings } from './todoist.js';

export const settingsSchema = z.object({
  ...generalSettings,
  ...serverSettings,
  ...fiberySettings,
  ...todoistSettings,
});

/** Every setting, checked and typed, under the name it has in the environment. */
export type Settings = z.output<typeof settingsSchema>;

/** Values that must never be shown. The two addresses carry their credentials in them. */
export function isSecretSetting(name: string): boolean {
  return /_(TOKEN|KEY|SECRET)$|^(SMTP|SLACK_WEBHOOK)_URL$/.test(name);
}

export function secretsOf(settings: Settings): string[] {
  return Object.entries(settings).flatMap(([name, value]) =>
    isSecretSetting(name) && typeof value === 'string' ? [value] : [],
  );
}
