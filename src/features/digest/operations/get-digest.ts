import { z } from 'zod';
import { periodFor } from '../period.js';
import { digestSchema, type Digest } from '../shapes.js';
import type { Freshness } from '../../../engine/mirror/freshness.js';
import { id, rangeInput } from '../../../surfaces/operations/inputs.js';
import { defineOperation, type Context } from '../../../surfaces/operations/operation.js';
import { metadataOf, toDownload } from '../../../surfaces/operations/reporting.js';

export const periodInput = {
  ...rangeInput,
  period: rangeInput.period.describe(
    'Instead of dates, such as last-month or 2026-W41. Default last-week, or DIGEST_PERIOD',
  ),
};

const input = z.strictObject({ ...periodInput, user_id: id.optional().describe("One person's own, by id or email") });

async function build(
  { user_id: asked, ...range }: z.output<typeof input>,
  { services, caller, wait }: Context,
): Promise<{ digest: Digest; freshness: Freshness }> {
  const [{ gather }, { composeDigest }, { resolveUsers }] = await Promise.all([
    import('../gather.js'),
    import('../compose.js'),
    import('../../../engine/reports/people.js'),
  ]);
  const material = await gather(services, await periodFor(services, range, wait), { wait, caller });
  const digest = await composeDigest(services, material, resolveUsers(services.db, asked, caller.person));
  const parts = [material.freshness, ...(digest.sections ?? [])];
  const doubt = { complete: parts.every(({ complete = true }) => complete), stale: parts.some(({ stale }) => stale) };
  return { digest, freshness: { ...material.freshness, ...doubt } };
}

export const getDigest = defineOperation({
  name: 'get_digest',
  title: 'Weekly digest',
  description:
    'A period at a glance: totals against the period before, people, top work, what was finished, ' +
    'what needs attention and who tracked nothing. Sends nothing.',
  input,
  output: digestSchema,
  access: 'read',
  personal: true,
  route: { method: 'GET', path: '/api/v1/digest' },
  tool: true,
  overflow: { advice: 'totals covers everybody. For the rest, use get_time_report.' },

  async run(given, context) {
    const { digest, freshness } = await build(given, context);
    const warnings = [...freshness.warnings, ...(digest.changes?.problems ?? [])];
    return { data: digest, metadata: metadataOf({ ...freshness, warnings }, digest.totals.entries) };
  },

  download: {
    formats: ['md', 'html'],
    async run(given, format, context) {
      const { digest, freshness } = await build(given, context);
      const { outlineOf } = await import('../outline.js');
      const outline = outlineOf(digest, { publicUrl: context.services.settings.HOURBRIDGE_PUBLIC_URL });
      if (format === 'md') {
        const { toMarkdown } = await import('../formats/markdown.js');
        return toDownload('digest', format, toMarkdown(outline), freshness);
      }
      const { toHtml } = await import('../formats/html.js');
      return toDownload('digest', format, toHtml(outline), freshness);
    },
  },
});
