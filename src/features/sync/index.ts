import type { Feature } from '../../surfaces/feature.js';

export const sync: Feature = {
  order: 20,
  async operations(features) {
    const [{ defineSyncStatus }, { syncRange }] = await Promise.all([
      import('./operations/get-sync-status.js'),
      import('./operations/sync-range.js'),
    ]);
    return [await defineSyncStatus(features), syncRange];
  },
  commands: {
    sync: () => import('./commands/sync.js'),
    status: () => import('./commands/status.js'),
  },
  jobs: async (services) => (await import('./jobs.js')).mirrorJobs(services),
  checks: async (services) => (await import('./checks.js')).checkMirror(services),
};
