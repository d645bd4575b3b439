import { hasLevel, type Caller } from '../../core/callers.js';
import type { SettingsOf } from '../../core/settings/index.js';
import type { Feature } from '../../surfaces/feature.js';
import { embedSettings } from './settings.js';

declare module '../../core/settings/index.js' {
  interface Settings extends SettingsOf<typeof embedSettings> {}
}

const mayPublish = (caller: Caller): boolean => hasLevel(caller, 'write') && caller.person === undefined;

export const embeds: Feature = {
  order: 80,
  settings: embedSettings,
  operations: async () => (await import('./operations/index.js')).embedOperations,
  commands: { embeds: () => import('./command.js') },
  routes: async () => (await import('./routes.js')).embedRoutes,
  links: [
    { label: 'Embeds', path: '/embeds', place: 'navigation', isShownTo: mayPublish },
    { label: 'Share', path: '/share', place: 'toolbar', keepsSelection: true, isShownTo: mayPublish },
  ],
};
