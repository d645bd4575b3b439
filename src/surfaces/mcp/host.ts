import type { McpServer } from '@modelcontextprotocol/server';
import type { Caller } from '../../core/callers.js';
import type { Settings } from '../../core/settings/index.js';
import type { Operation } from '../operations/operation.js';
import type { Services } from '../operations/services.js';

/** What the features offer to assistants. */
export interface Offer {
  operations: readonly Operation[];
  plugins: ((server: McpServer, host: Host) => void)[];
}

/** What differs between the transports. */
export interface Host extends Offer {
  settings: Settings;
  caller: Caller;
  /** Asked for by each call and by no listing, so that a client can connect before the app is open. */
  services(): Promise<Services> | Services;
  /** Told of a fault of our own, whose details the caller does not get. */
  onFault(error: unknown): void;
}
