import { z } from 'zod';
import { LEVELS } from '../../../core/callers.js';
import { isoSeconds } from '../../../core/clock.js';
import type { StoredKey } from '../../../surfaces/operations/access.js';

export const keySchema = z.object({
  id: z.string(),
  name: z.string(),
  level: z.enum(LEVELS),
  user_id: z.string().nullable().describe('The one person whose time the key sees'),
  money: z.boolean().describe('Whether it sees amounts and rates'),
  created_at: z.string(),
  revoked_at: z.string().nullable(),
});

export function toKey({
  id,
  name,
  level,
  person,
  seesMoney,
  createdAt,
  revokedAt,
}: StoredKey): z.output<typeof keySchema> {
  return {
    id: String(id),
    name,
    level,
    user_id: person,
    money: seesMoney,
    created_at: isoSeconds(createdAt),
    revoked_at: revokedAt === null ? null : isoSeconds(revokedAt),
  };
}
