import { z } from 'zod';
import { instant, trackedEntry } from '../../connectors/toggl/time-entries.js';
import { SECOND } from '../../core/clock.js';
import { AppError } from '../../core/errors.js';
import type { Change } from '../../engine/mirror/apply-changes.js';

// Whatever Toggl has signed is taken as far as it can be read: a refusal would only be delivered again.
const lenient = <T>(schema: z.ZodType<T>): z.ZodType<T | undefined> => schema.optional().catch(undefined);
/** Ids are strings in some places and numbers in others. */
const id = z.union([z.number(), z.string().trim().regex(/^\d+$/).transform(Number)]).pipe(z.int());
const ids = z.preprocess((value) => (typeof value === 'string' ? value.split(',') : [value].flat()), z.array(id));

// `event_id` is not read: it is about to outgrow JavaScript's integers, and says nothing about order.
const envelope = z.object({
  created_at: lenient(instant),
  timestamp: lenient(instant),
  validation_code: lenient(z.string()),
  payload: z.unknown().optional(),
  metadata: lenient(
    z.object({
      action: lenient(z.string()),
      model: lenient(z.string()),
      workspace_id: lenient(id),
      time_entry_id: lenient(ids),
      time_entry_ids: lenient(ids),
    }),
  ),
});

const outline = z.object({ id, workspace_id: lenient(id), at: lenient(instant), server_deleted_at: lenient(instant) });

export interface Delivery {
  /** A ping of a subscription that is not validated yet has one, and wants it back. */
  validationCode: string | undefined;
  /** Those of this workspace's entries. */
  changes: Change[];
  /** It is about this workspace's entries, and does not say which. */
  isOpaque: boolean;
}

function parseEnvelope(body: string): z.output<typeof envelope> {
  try {
    return envelope.parse(JSON.parse(body));
  } catch {
    throw new AppError('INVALID_PARAMS', 'The body must be a JSON object.');
  }
}

export function readDelivery(body: string, workspaceId: number | undefined, now: number): Delivery {
  const { payload, metadata, timestamp, created_at: createdAt, validation_code: validationCode } = parseEnvelope(body);
  const isElsewhere = (named: number | undefined): boolean => named !== undefined && named !== workspaceId;
  if (payload === 'ping' || metadata?.model !== 'time_entry' || !workspaceId || isElsewhere(metadata.workspace_id)) {
    return { validationCode, changes: [], isOpaque: false };
  }

  // Each retry renews `timestamp`. Both times are Toggl's, so their difference holds however wrong our clock is.
  const ageMs = createdAt && timestamp ? Math.max(0, timestamp - createdAt) : 0;
  const sentAt = createdAt ?? timestamp ?? now;
  const toSeconds = (ms: number): number => Math.floor(ms / SECOND);

  function toChange(item: unknown, { id, at = 0, server_deleted_at: deletedAt }: z.output<typeof outline>): Change {
    const times = { madeAt: sentAt, ageMs };
    // A deleted entry may keep the `at` of its last edit.
    if (metadata?.action === 'deleted' || deletedAt) {
      return { id, state: 'deleted', version: toSeconds(Math.max(at, deletedAt ?? sentAt)), ...times };
    }
    const entry = trackedEntry.safeParse(item).data;
    return { id, state: entry ?? 'unreadable', version: entry?.updatedAt ?? toSeconds(sentAt), ...times };
  }

  // A bulk edit may come as a list of entries, or as their ids alone.
  const described = [payload].flat().flatMap((item: unknown) => {
    const known = outline.safeParse(item).data;
    return known ? { item, known } : [];
  });
  const describedIds = new Set(described.map(({ known }) => known.id));
  const mentioned = new Set([...(metadata.time_entry_id ?? []), ...(metadata.time_entry_ids ?? [])]);
  const bare = [...mentioned].filter((id) => !describedIds.has(id));
  const changes = [
    ...described.flatMap(({ item, known }) => (isElsewhere(known.workspace_id) ? [] : toChange(item, known))),
    ...bare.map((id) => toChange(undefined, { id, workspace_id: undefined, at: 0, server_deleted_at: undefined })),
  ];
  return { validationCode, changes, isOpaque: described.length + bare.length === 0 };
}
