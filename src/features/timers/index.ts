import type { Feature } from '../../surfaces/feature.js';
import { getTimer } from './operations/get-timer.js';
import { startTimer } from './operations/start-timer.js';
import { stopTimer } from './operations/stop-timer.js';

export { startTimer, stopTimer };

export const timers: Feature = {
  order: 100,
  operations: () => [startTimer, stopTimer, getTimer],
  commands: { timer: () => import('./command.js') },
};
