import type { Operation } from '../operation.js';

export const writebackOperations: readonly Operation[] = [];
