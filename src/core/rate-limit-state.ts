import { CLOCK_SLACK_MS } from './clock.js';

/** What is known of one outside limit. Every process that uses the same token shares it. */
export interface GateState {
  /** When the latest request left. */
  sentAt: number;
  /** No request may leave before this. */
  blockedUntil: number;
  /** When the block was set, which tells a long block from a clock that was set back. */
  blockedAt: number;
  quotaRemaining: number | null;
  /** The largest allowance seen, since Toggl states only what is left. */
  quotaTotal: number | null;
  quotaResetsAt: number;
}

export interface Gates {
  read(name: string): GateState;
  /** Reads, changes and writes in one step that no other process can come between. */
  update(name: string, change: (state: GateState) => Partial<GateState>): GateState;
}

export const OPEN_GATE: GateState = {
  sentAt: 0,
  blockedUntil: 0,
  blockedAt: 0,
  quotaRemaining: null,
  quotaTotal: null,
  quotaResetsAt: 0,
};

export function blockedFor(state: GateState, now: number): number {
  return now < state.blockedAt - CLOCK_SLACK_MS ? 0 : Math.max(0, state.blockedUntil - now);
}

/** Gates for the one request that has to be made before there is a database. */
export function memoryGates(): Gates {
  const states = new Map<string, GateState>();
  const read = (name: string): GateState => states.get(name) ?? OPEN_GATE;
  return {
    read,
    update(name, change) {
      states.set(name, { ...read(name), ...change(read(name)) });
      return read(name);
    },
  };
}
