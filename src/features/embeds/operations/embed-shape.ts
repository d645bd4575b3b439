import { z } from 'zod';
import { isoSeconds } from '../../../core/clock.js';
import { hasExpired, WIDGETS, type Embed } from '../embed.js';

export const embedSchema = z.object({
  id: z.string(),
  widget: z.enum(WIDGETS),
  title: z.string().nullable(),
  limit: z.number().nullable().describe('The most rows that people or entities shows'),
  query: z.record(z.string(), z.union([z.string(), z.boolean()]).optional()).describe('The range and filters'),
  created_at: z.string(),
  expires_at: z.string().nullable(),
  expired: z.boolean(),
});
export type EmbedShape = z.output<typeof embedSchema>;

export function toEmbedShape(embed: Embed, now: number): EmbedShape {
  const { id, widget, title, limit, query, createdAt, expiresAt } = embed;
  return {
    id: String(id),
    widget,
    title,
    limit,
    query,
    created_at: isoSeconds(createdAt),
    expires_at: expiresAt === null ? null : isoSeconds(expiresAt),
    expired: hasExpired(embed, now),
  };
}
