import { z } from 'zod';
import type { Range } from '../../../core/days.js';
import { AppError } from '../../../core/errors.js';
import { foldText } from '../../../core/text.js';
import type { Wait } from '../../../core/wait.js';
import { chooseTarget } from '../../../engine/catalog/targets.js';
import { LIMITED_VIEW } from '../../../engine/mirror/freshness.js';
import type { Metadata } from '../../../engine/reports/shapes.js';
import { listRules, saveRule, type LinkRule } from '../../../store/link-rules.js';
import { writeAndRollBack } from '../../../store/roll-back.js';
import { flag, targetInput, text } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { warningsIfNotKept } from '../../../surfaces/operations/reporting.js';
import type { Services } from '../../../surfaces/operations/services.js';
import { effectSchema, measureEffect, type Effect } from '../effect.js';
import { linkSchema, toLink } from './link-shape.js';

/** A rule needs nothing from Toggl, so a history that cannot be fetched only puts the count in doubt. */
async function historyToCount(
  { reports, settings }: Services,
  wait: Wait,
): Promise<{ range: Range; metadata: Partial<Metadata> }> {
  try {
    const { range, freshness } = await reports.lookBack(wait);
    // The missing days can be thousands, and `history` says the same in a few ranges.
    const { missing_days, ...metadata } = freshness;
    const complete = freshness.complete && !freshness.warnings.includes(LIMITED_VIEW);
    return { range, metadata: { ...metadata, complete } };
  } catch (error) {
    if (!(error instanceof AppError)) throw error;
    const warning = `Only the entries stored so far are counted. ${error.message}`;
    return {
      range: { start: settings.HOURBRIDGE_HISTORY_START ?? '0001-01-01', end: '9999-12-31' },
      metadata: { complete: false, warnings: [warning] },
    };
  }
}

export const addLink = defineOperation({
  name: 'add_link',
  title: 'Link a description to an entity',
  description:
    'Counts past and future entries with this description towards an entity, or as overhead. An exact rule beats a reference; a glob does not. ' +
    'Replaces a rule with the same pattern. Says how much time it takes. Nothing is changed in Toggl.',
  input: z.strictObject({
    pattern: text.trim().min(1).describe('A description, or a glob where * is any text and ? one character'),
    ...targetInput,
    exact: flag.default(false).describe('Take * and ? literally'),
    dry_run: flag.default(false).describe('Only count what it would take, and save nothing'),
  }),
  output: linkSchema.extend({
    id: z.string().nullable().describe('Null in a dry run'),
    created_at: z.string().nullable(),
    dry_run: z.boolean(),
    ...effectSchema.shape,
  }),
  access: 'write',
  changes: { where: 'store', destructive: false, idempotent: true },
  route: { method: 'POST', path: '/api/v1/links' },
  tool: true,

  async run({ pattern, exact, dry_run, ...named }, { services, wait }) {
    const { db, linker, clock } = services;
    const kind = exact || (!pattern.includes('*') && !pattern.includes('?')) ? 'exact' : 'glob';
    const target = await chooseTarget(services, named, wait);
    const { row } = target;
    const warnings = [...target.warnings, ...(dry_run ? [] : warningsIfNotKept(services))];
    if (row?.found === 0) {
      warnings.push(`${row.key} was not found. The rule ${dry_run ? 'would be' : 'is'} saved all the same.`);
    }
    const { range, metadata } = await historyToCount(services, wait);

    function add(): { rule: LinkRule; effect: Effect } {
      // Links that were built under other settings are not this rule's doing.
      linker.catchUp();
      const replaced = listRules(db).find((old) => old.kind === kind && foldText(old.pattern) === foldText(pattern));
      if (replaced) {
        const verb = dry_run ? 'would replace' : 'replaces';
        warnings.push(`This ${verb} rule ${replaced.id}, which linked to ${toLink(replaced).entity.key}.`);
      }
      const id = saveRule(db, { pattern, kind, ...target.save(), createdAt: clock.now() });
      const rule = listRules(db).find((saved) => saved.id === id);
      if (!rule) throw new Error('A rule vanished within its transaction.');
      return { rule, effect: measureEffect(db, rule, range, () => linker.applyRules()) };
    }
    const { rule, effect } = dry_run ? writeAndRollBack(db, add) : db.write(add);
    return {
      data: { ...toLink(rule), ...(dry_run && { id: null, created_at: null }), dry_run, ...effect },
      metadata: { ...metadata, warnings: [...new Set([...warnings, ...(metadata.warnings ?? [])])] },
    };
  },
});
