import type { Feature } from '../../surfaces/feature.js';
import type * as Inputs from './inputs.js';

/** Reads a price, a project or a client from what someone typed, for other features that take the same. */
export const loadRateInputs = (): Promise<typeof Inputs> => import('./inputs.js');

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
