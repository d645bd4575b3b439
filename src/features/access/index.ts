import type { SettingsOf } from '../../core/settings/index.js';
import type { Feature } from '../../surfaces/feature.js';
import { checkSignInSettings, signInSettings } from './settings.js';

export { createAccess } from './access.js';
export { mailSignInCause } from './settings.js';

declare module '../../core/settings/index.js' {
  interface Settings extends SettingsOf<typeof signInSettings> {}
}

export const access: Feature = {
  order: 70,
  settings: signInSettings,
  checkSettings: checkSignInSettings,
  operations: async () => (await import('./operations/index.js')).keyOperations,
  commands: { keys: () => import('./command.js') },
  routes: async () => (await import('./sign-in/routes.js')).signInRoutes,
  checks: async (services) => (await import('./members/checks.js')).checkSignIn(services),
};
