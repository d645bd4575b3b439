import { z } from 'zod';
import { toHours } from '../../core/durations.js';
import type { System } from '../../core/entities.js';
import { plural } from '../../core/text.js';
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
  current_hours: z.number().nullable().describe('What stood there before this run; null if nothing, or not known'),
  overwrites: z.boolean().describe('hourbridge did not write current_hours, and keeps it for a restore'),
  clears: z.boolean().describe('A restore empties the field, and hours is then 0'),
  status: z.enum(['planned', 'written', 'skipped', 'failed']),
  reason: z.string().nullable(),
});
export type Change = z.output<typeof changeSchema>;

export function changeOf({ entity, seconds }: Tally, status: Change['status'], reason: string | null = null): Change {
  const { key, title } = entity;
  return { key, title, hours: toHours(seconds), current_hours: null, overwrites: false, clears: false, status, reason };
}

const NAMED_OVERWRITES = 3;

/** Says which values that hourbridge did not write are replaced, or would be. */
export function overwriteWarnings(changes: readonly Change[]): string[] {
  const replaced = changes.filter(({ overwrites, status }) => overwrites && status !== 'failed');
  const [first] = replaced;
  if (!first) return [];
  const named = replaced.slice(0, NAMED_OVERWRITES).map(({ key, current_hours: hours }) => `${key} (${hours})`);
  const more = replaced.length > named.length ? ` and ${replaced.length - named.length} more` : '';
  return [
    `This ${first.status === 'planned' ? 'would replace' : 'replaced'} ${plural(replaced.length, 'value')} ` +
      `that hourbridge did not write: ${named.join(', ')}${more}. ` +
      'Replaced values are kept, and `hourbridge writeback --restore --apply` puts them back.',
  ];
}

export interface Intent {
  /** False only works out the plan. */
  apply: boolean;
  createField: boolean;
}

/** A service that hours are written to. */
export interface Target {
  system: System;
  /** The entities that have shown our total, and must go to zero if their time is gone. Some may have been merged. */
  writtenIds(): number[];
  /** Gives a change for each tally that the service does not show already. One that fails stops no other. */
  write(tallies: Tally[], intent: Intent): Promise<Change[]>;
}
