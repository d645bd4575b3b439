import type { SettingsOf } from '../../core/settings/index.js';
import type { Feature } from '../../surfaces/feature.js';
import { writebackSettings } from './settings.js';

declare module '../../core/settings/index.js' {
  interface Settings extends SettingsOf<typeof writebackSettings> {}
}

export const writeback: Feature = {
  order: 60,
  settings: writebackSettings,
  operations: async () => [(await import('./write-back-hours.js')).writeBackHours],
  commands: { writeback: () => import('./command.js') },
  checks: async (services) => (await import('./checks.js')).checkHoursField(services),
  jobs: async (services) =>
    services.settings.HOURBRIDGE_WRITEBACK_HOURLY ? [(await import('./hourly-job.js')).hourlyJob(services)] : [],
};
