import { z } from 'zod';
import { withHistory, type Freshness } from '../../engine/mirror/freshness.js';
import { durationShape } from '../../engine/reports/shapes.js';
import type { Selection } from '../../engine/reports/sql/selection.js';
import type { Context } from './operation.js';

/** A list that another feature adds to what needs attention. All of it is plain text. */
export const attentionSectionSchema = z.object({
  name: z.string(),
  heading: z.string(),
  advice: z.string(),
  count: z.number().describe('How long the list is before limit cuts it'),
  /** `path` is a page of ours. */
  items: z.array(
    z.object({ id: z.string(), name: z.string(), detail: z.string(), path: z.string(), ...durationShape }),
  ),
});
export type AttentionSection = z.output<typeof attentionSectionSchema>;

/** Those that have something to say. An answer that holds them is no surer than the days that were read for them. */
export async function otherSections(
  { services, caller, wait }: Context,
  selection: Selection,
  limit: number,
  own: Freshness,
): Promise<{ sections: AttentionSection[]; freshness: Freshness }> {
  const features = caller.person === undefined ? services.features : [];
  const found = await Promise.all(
    features.flatMap((one) => one.attentionSections?.(services, { selection, wait }) ?? []),
  );
  return {
    sections: found
      .flatMap(({ sections }) => sections)
      .filter(({ items }) => items.length > 0)
      .map(({ items, ...section }) => ({ ...section, count: items.length, items: items.slice(0, limit) })),
    freshness: found.flatMap(({ freshness }) => freshness).reduce(withHistory, own),
  };
}
