import type { EventEmitter } from 'node:events';
import type { Logger } from 'pino';
import type { Clock } from './clock.js';

/** What parts of the app tell whoever is counting. */
export interface Events {
  /** `outcome` is the HTTP status, or `failed`. */
  outsideRequest: [service: string, outcome: string];
  cacheLookup: [cache: 'days' | 'answers', hit: boolean];
}

/** What every part needs of the process it runs in. */
export interface Runtime {
  clock: Clock;
  log: Logger;
  events: EventEmitter<Events>;
  /** Aborts when the app closes. */
  closing: AbortSignal;
}

/** Work that `serve` repeats. `run` decides for itself whether anything is due, and is never run twice at once. */
export interface Job {
  name: string;
  everyMs: number;
  run(): Promise<void>;
}
