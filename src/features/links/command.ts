import type { Command } from 'commander';
import { addLink } from './operations/add-link.js';
import { listLinks } from './operations/list-links.js';
import { removeLink } from './operations/remove-link.js';
import { oneLine } from '../../core/text.js';
import { addCommand, addInputFlags } from '../../surfaces/cli/flags.js';
import { requireYes, runOperation } from '../../surfaces/cli/session.js';
import { renderTable } from '../../surfaces/cli/table.js';

export function register(program: Command): void {
  const link = program.command('link').description('Tie descriptions to entities by rule');

  const add = addCommand(link, 'add <pattern> <entity>', 'Link a description, or a glob, to an entity', [
    'link add "Sprint planning" fibery:scrum/task/456',
    'link add "Support*" "#12 [Ops] [Task]"',
  ]);
  addInputFlags(add, addLink, ['pattern', 'entity']).action((pattern: string, entity: string) =>
    runOperation(add, addLink, (rule) => `Rule ${rule.id} links "${oneLine(rule.pattern)}" to ${rule.entity.key}.`, {
      input: { pattern, entity },
      needsDatabase: true,
    }),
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
