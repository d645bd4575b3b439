import type { Feature } from '../../surfaces/feature.js';

export const rates: Feature = {
  order: 37,
  operations: async () => [
    (await import('./operations/list-rates.js')).listRates,
    (await import('./operations/set-rate.js')).setRate,
    (await import('./operations/remove-rate.js')).removeRate,
  ],
  commands: { rates: () => import('./command.js') },
  fillDemo: async (services) => (await import('./demo.js')).saveDemoRates(services),
};
