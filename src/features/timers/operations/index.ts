import type { Operation } from '../../../surfaces/operations/operation.js';
import { getTimer } from './get-timer.js';
import { startTimer } from './start-timer.js';
import { stopTimer } from './stop-timer.js';

export const timerOperations: readonly Operation[] = [startTimer, stopTimer, getTimer];
