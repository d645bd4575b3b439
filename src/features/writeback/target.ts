import { z } from 'zod';
import { toHours } from '../../core/durations.js';
import type { System } from '../../core/entities.js';
import type { EntityRow } from '../../store/entities.js';

/** An entity's own time over the whole history. */
export interface Tally {
  entity: EntityRow;
  seconds: number;
  /** Longest first. */
  people: { name: string; seconds: number }[];
}

export const changeSchema = z.object({
  key: z.string(),
  title: z.string().nullable(),
  hours: z.number(),
  status: z.enum(['planned', 'written', 'skipped', 'failed']),
  reason: z.string().nullable(),
});
export type Change = z.output<typeof changeSchema>;

export function changeOf({ entity, seconds }: Tally, status: Change['status'], reason: string | null = null): Change {
  return { key: entity.key, title: entity.title, hours: toHours(seconds), status, reason };
}

export interface Intent {
  /** False only works out the plan. */
  apply: boolean;
  createField: boolean;
}

/** A service that hours are written to. */
export interface Target {
  system: System;
  /** Under which its values are remembered. Another field or account starts afresh. */
  destination: string;
  /** Gives a change for each tally that the service does not show already. One that fails stops no other. */
  write(tallies: Tally[], intent: Intent): Promise<Change[]>;
}
