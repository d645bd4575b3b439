import type { Feature } from '../../surfaces/feature.js';

export const review: Feature = {
  order: 35,
  operations: async () => (await import('./operations/index.js')).reviewOperations,
};
