import type { Operation } from '../operation.js';

export const assistantOperations: readonly Operation[] = [];
