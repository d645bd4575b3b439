import { z } from 'zod';
import type { Linker } from '../../engine/catalog/linker.js';
import type { TrackedEntry } from '../../connectors/toggl/time-entries.js';
import { isoSeconds, SECOND, type Clock } from '../../core/clock.js';
import { entityKey } from '../../core/entities.js';
import { parseReference } from '../../core/references.js';
import type { Database } from '../../store/database.js';
import { findEntity } from '../../store/entities.js';

export const timerSchema = z.object({
  id: z.string(),
  description: z.string(),
  entity_key: z.string().nullable(),
  start: z.string(),
  stop: z.string().nullable(),
  duration_seconds: z.number(),
});
export type Timer = z.output<typeof timerSchema>;

export const stoppedSchema = z.object({ stopped: timerSchema.nullable(), dry_run: z.boolean() });
export type Stopped = z.output<typeof stoppedSchema>;

/** The name is null where only the id is known. */
const named = z.object({ id: z.string(), name: z.string().nullable() }).nullable();

export const startedSchema = z.object({
  description: z.string(),
  project: named,
  task: named,
  tags: z.array(z.string()),
  /** Null when a dry run would have started one. */
  timer: timerSchema.nullable(),
  already_running: z.boolean(),
  ...stoppedSchema.shape,
});
export type Started = z.output<typeof startedSchema>;

interface ShapeContext {
  db: Database;
  linker: Linker;
  clock: Clock;
}

/** The entity that a description's reference names, in its full form where that is known. */
export function keyOfDescription({ db, linker }: ShapeContext, description: string): string | null {
  const reference = parseReference(description, linker.referenceOptions);
  const key = reference && entityKey(reference);
  return key && (findEntity(db, key)?.key ?? key);
}

export function toTimer(
  context: ShapeContext,
  { id, description, startedAt, stoppedAt, seconds }: TrackedEntry,
): Timer {
  return {
    id: String(id),
    description,
    entity_key: keyOfDescription(context, description),
    start: isoSeconds(startedAt * SECOND),
    stop: stoppedAt === null ? null : isoSeconds(stoppedAt * SECOND),
    duration_seconds: seconds ?? Math.max(0, Math.floor(context.clock.now() / SECOND) - startedAt),
  };
}
