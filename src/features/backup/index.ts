import type { Feature } from '../../surfaces/feature.js';

export const backup: Feature = {
  order: 140,
  operations: async () => [(await import('./back-up.js')).backUp],
  commands: { backup: () => import('./command.js') },
};
