import type { SettingsOf } from '../../core/settings/index.js';
import type { Feature } from '../../surfaces/feature.js';
import type * as Mailings from './mailings.js';
import { checkDigestChannels, digestSettings } from './settings.js';

declare module '../../core/settings/index.js' {
  interface Settings extends SettingsOf<typeof digestSettings> {}
}

export type { Notice } from './formats/notice.js';
export type { AddressedNotice } from './notices.js';
export { periodSetting, scheduleSetting } from './settings.js';
export { sendingSchema, type SendResult } from './shapes.js';
export type { Destination, Edition } from './sql/deliveries.js';
export type { Mailing } from './timetable.js';

/** The digest's channels, ledger and schedule, for other features that have something to send. */
export const loadMailings = (): Promise<typeof Mailings> => import('./mailings.js');

export const digest: Feature = {
  order: 90,
  settings: digestSettings,
  checkSettings: checkDigestChannels,
  operations: async () => (await import('./operations/index.js')).digestOperations,
  commands: { digest: () => import('./command.js') },
  routes: async () => (await import('./pages/routes.js')).digestRoutes,
  links: [{ label: 'Digest', path: '/digest', place: 'navigation' }],
  jobs: async (services) => (await import('./jobs.js')).digestJobs(services),
  checks: async (services) => (await import('./checks.js')).checkChannels(services),
  status: async () => (await import('./status.js')).digestSection,
  gauges: async () => [(await import('./status.js')).deliveriesGauge],
};
