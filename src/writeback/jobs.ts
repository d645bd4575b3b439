import type { Job } from '../core/runtime.js';

export function writebackJobs(_services: object): Job[] {
  return [];
}
