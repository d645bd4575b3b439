import type { SettingsOf } from '../../core/settings/index.js';
import type { Feature } from '../../surfaces/feature.js';
import { taskSettings } from './settings.js';

declare module '../../core/settings/index.js' {
  interface Settings extends SettingsOf<typeof taskSettings> {}
}

export const tasks: Feature = {
  order: 120,
  settings: taskSettings,
  operations: async () => (await import('./operations/index.js')).taskOperations,
  commands: { tasks: () => import('./commands/index.js') },
};
