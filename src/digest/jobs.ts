import type { Job } from '../core/runtime.js';

export function digestJobs(_services: object): Job[] {
  return [];
}
