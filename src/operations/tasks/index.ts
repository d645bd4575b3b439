import type { Operation } from '../operation.js';

export const taskOperations: readonly Operation[] = [];
