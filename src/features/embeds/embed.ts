import { randomBytes } from 'node:crypto';
import { sha256 } from '../../core/secrets.js';
import type { SelectionInput } from '../../engine/reports/selection-input.js';
import type { Database } from '../../store/database.js';
import { embedByHash, saveEmbed, type EmbedRow } from './sql.js';

export const WIDGETS = ['total', 'people', 'entities', 'timeline', 'entity', 'budget'] as const;
export type Widget = (typeof WIDGETS)[number];

export const DEFAULT_ROWS = 12;

export type EmbedQuery = Omit<SelectionInput, 'allow_partial' | 'compare'> & { budget?: string | undefined };

/** One published widget. Its token, which is not kept, opens this and nothing else. */
export interface Embed extends Omit<EmbedRow, 'widget' | 'query'> {
  widget: Widget;
  query: EmbedQuery;
}

export function toEmbed(row: EmbedRow): Embed {
  return { ...row, widget: row.widget as Widget, query: JSON.parse(row.query) as EmbedQuery };
}

export function hasExpired({ expiresAt }: Pick<Embed, 'expiresAt'>, now: number): boolean {
  return expiresAt !== null && now >= expiresAt;
}

export function publish(db: Database, embed: Omit<Embed, 'id'>): { embed: Embed; token: string } {
  // Hexadecimal, because chat and Markdown drop a `-` or `_` from the end of a link.
  const token = randomBytes(20).toString('hex');
  return { embed: toEmbed(saveEmbed(db, { ...embed, query: JSON.stringify(embed.query) }, sha256(token))), token };
}

/** Undefined alike for a token that is unknown, revoked or expired. */
export function embedFor(db: Database, token: string, now: number): Embed | undefined {
  const row = embedByHash(db, sha256(token));
  return row && !hasExpired(row, now) ? toEmbed(row) : undefined;
}
