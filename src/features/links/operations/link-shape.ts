import { z } from 'zod';
import { isoSeconds } from '../../../core/clock.js';
import { overheadKey } from '../../../engine/catalog/targets.js';
import type { LinkRule } from '../../../store/link-rules.js';

export const linkSchema = z.object({
  id: z.string(),
  pattern: z.string(),
  kind: z.enum(['exact', 'glob']),
  /** For overhead the key is `overhead:` and its name, since release 0.1.0 promised an entity here. */
  entity: z.object({ key: z.string(), title: z.string().nullable() }),
  overhead: z.string().nullable(),
  created_at: z.string(),
});

export function toLink({
  id,
  pattern,
  kind,
  entityKey,
  entityTitle,
  overhead,
  createdAt,
}: LinkRule): z.output<typeof linkSchema> {
  return {
    id: String(id),
    pattern,
    kind,
    entity: { key: entityKey ?? overheadKey(overhead ?? ''), title: entityTitle ?? overhead },
    overhead,
    created_at: isoSeconds(createdAt),
  };
}
