import type { Feature } from '../../surfaces/feature.js';

export const setup: Feature = {
  order: 5,
  commands: { init: () => import('./command.js') },
};
