import { z } from 'zod';
import { assistantSettings } from './tools.js';
import { checkDigestChannels, digestSettings } from '../../features/digest/settings.js';
import { embedSettings } from '../../features/embeds/settings.js';
import { fiberySettings } from './fibery.js';
import { generalSettings } from './general.js';
import { serverSettings } from './server.js';
import { taskSettings } from '../../features/tasks/settings.js';
import { todoistSettings } from './todoist.js';
import { writebackSettings } from '../../features/writeback/settings.js';

export const settingsSchema = z
  .object({
    ...generalSettings,
    ...serverSettings,
    ...fiberySettings,
    ...todoistSettings,
    ...taskSettings,
    ...writebackSettings,
    ...digestSettings,
    ...embedSettings,
    ...assistantSettings,
  })
  .superRefine(checkDigestChannels);

/** Every setting, checked and typed, under the name it has in the environment. */
export type Settings = z.output<typeof settingsSchema>;

/** Values that must never be shown. The two addresses carry their credentials in them. */
export function isSecretSetting(name: string): boolean {
  return /_(TOKEN|KEY|SECRET)$|^(SMTP|SLACK_WEBHOOK)_URL$/.test(name);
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
