import type { EventEmitter } from 'node:events';

/** What parts of the app tell whoever is counting. */
export type Events = EventEmitter<{
  /** `outcome` is the HTTP status, or `failed`. */
  outsideRequest: [service: string, outcome: string];
  cacheLookup: [cache: 'days' | 'answers', hit: boolean];
}>;
