import { z } from 'zod';
import { isoSeconds } from '../../../core/clock.js';
import type { LinkRule } from '../../../store/link-rules.js';

export const linkSchema = z.object({
  id: z.string(),
  pattern: z.string(),
  kind: z.enum(['exact', 'glob']),
  entity: z.object({ key: z.string(), title: z.string().nullable() }),
  created_at: z.string(),
});

export function toLink({
  id,
  pattern,
  kind,
  entityKey,
  entityTitle,
  createdAt,
}: LinkRule): z.output<typeof linkSchema> {
  return {
    id: String(id),
    pattern,
    kind,
    entity: { key: entityKey, title: entityTitle },
    created_at: isoSeconds(createdAt),
  };
}
