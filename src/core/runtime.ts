import type { Logger } from 'pino';
import type { Clock } from './clock.js';

/** What every part needs of the process it runs in. */
export interface Runtime {
  clock: Clock;
  log: Logger;
  /** Aborts when the app closes. */
  closing: AbortSignal;
}

/** Work that `serve` repeats. `run` decides for itself whether anything is due, and is never run twice at once. */
export interface Job {
  name: string;
  everyMs: number;
  run(): Promise<void>;
}
