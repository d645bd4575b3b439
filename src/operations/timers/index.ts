import type { Operation } from '../operation.js';

export const timerOperations: readonly Operation[] = [];
