import type { Command } from 'commander';
import { addLink } from './operations/add-link.js';
import { listLinks } from './operations/list-links.js';
import { removeLink } from './operations/remove-link.js';
import { oneLine } from '../../core/text.js';
import type { z } from 'zod';
import { AppError } from '../../core/errors.js';
import type { Metadata } from '../../engine/reports/shapes.js';
import { describeTime } from './describe-time.js';
import { addCommand, addInputFlags, addSourceFlags, type CommonFlags } from '../../surfaces/cli/flags.js';
import { requireYes, runOperation } from '../../surfaces/cli/session.js';
import { renderTable } from '../../surfaces/cli/table.js';

function renderAdded(rule: z.output<typeof addLink.output>, { complete }: Partial<Metadata>): string {
  const { id, dry_run: isDry, moved, moved_from_others: fromOthers, overruled } = rule;
  const link = `"${oneLine(rule.pattern)}" to ${oneLine(rule.entity.key)}`;
  const scope = complete === false ? 'of those known so far. This count is INCOMPLETE' : 'over the whole history';
  return [
    isDry ? `The rule would link ${link}.` : `Rule ${String(id)} links ${link}.`,
    `It ${isDry ? 'would take' : 'takes'} ${describeTime(moved)} ${scope}.`,
    fromOthers.entries > 0 && `That includes ${describeTime(fromOthers)} from other entities.`,
    overruled.entries > 0 && `Stronger evidence keeps another ${describeTime(overruled)} elsewhere.`,
    isDry && 'Nothing was saved.',
  ]
    .filter(Boolean)
    .join('\n');
}

export function register(program: Command): void {
  const link = program.command('link').description('Tie descriptions to entities by rule');

  const add = addCommand(link, 'add <pattern> [entity]', 'Link a description, or a glob, to an entity or to overhead', [
    'link add "Sprint planning" fibery:scrum/task/456',
    'link add "Support*" "#12 [Ops] [Task]" --dry-run',
    'link add "Stand-up*" --overhead Meetings',
  ]);
  addSourceFlags(addInputFlags(add, addLink, ['pattern', 'entity'])).action(
    (pattern: string, entity: string | undefined, { dryRun, demo, file }: CommonFlags & { dryRun?: boolean }) => {
      if (!dryRun && (demo || file)) {
        throw new AppError('INVALID_PARAMS', 'With --demo or --file there is nowhere to keep a rule. Add --dry-run.');
      }
      return runOperation(add, addLink, renderAdded, { input: { pattern, entity }, needsDatabase: !dryRun });
    },
  );

  const list = addCommand(link, 'list', 'List the rules', ['link list']).action(() =>
    runOperation(
      list,
      listLinks,
      (rules) =>
        rules.length === 0
          ? 'There are no rules. Add one with `hourbridge link add`.'
          : renderTable({
              headings: ['Id', 'Pattern', 'Kind', 'Entity', 'Title'],
              rows: rules.map(({ id, pattern, kind, entity }) => [id, pattern, kind, entity.key, entity.title ?? '']),
            }),
      { needsDatabase: true },
    ),
  );

  const remove = addCommand(link, 'remove <id>', 'Remove a rule', ['link remove 3 --yes']).option('--yes', 'Confirm');
  remove.action((id: string, flags: { yes?: boolean }) => {
    requireYes(flags, `remove rule ${id}`);
    return runOperation(
      remove,
      removeLink,
      (rule) => `Removed the link from "${oneLine(rule.pattern)}" to ${rule.entity.key}.`,
      {
        input: { id },
        needsDatabase: true,
      },
    );
  });
}
