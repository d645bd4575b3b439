import type { Operation } from '../operation.js';

export const embedOperations: readonly Operation[] = [];
