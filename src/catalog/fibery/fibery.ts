import type { Planner } from '../planner.js';

export interface Fibery {
  planner: Planner;
}

export function createFibery(_options: object): Fibery | undefined {
  return undefined;
}
