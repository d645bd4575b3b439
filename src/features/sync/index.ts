import type { Feature } from '../../surfaces/feature.js';
import type { defineSyncStatus } from './operations/get-sync-status.js';

export type { MirrorStatus } from './operations/get-sync-status.js';

export const loadSyncStatus: typeof defineSyncStatus = async (features) =>
  (await import('./operations/get-sync-status.js')).defineSyncStatus(features);

export const sync: Feature = {
  order: 20,
  operations: async (features) => [
    await loadSyncStatus(features),
    (await import('./operations/sync-range.js')).syncRange,
  ],
  commands: {
    sync: () => import('./commands/sync.js'),
    status: () => import('./commands/status.js'),
  },
  jobs: async (services) => (await import('./jobs.js')).mirrorJobs(services),
  checks: async (services) => (await import('./checks.js')).checkMirror(services),
};
