import type { Operation } from '../operation.js';

export const digestOperations: readonly Operation[] = [];
