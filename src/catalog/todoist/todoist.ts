import type { Planner } from '../planner.js';

export interface Todoist {
  planner: Planner;
}

export function createTodoist(_options: object): Todoist | undefined {
  return undefined;
}
