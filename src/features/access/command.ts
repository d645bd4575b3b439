import type { Command } from 'commander';
import { oneLine } from '../../core/text.js';
import { createKey } from './operations/create-key.js';
import { listKeys } from './operations/list-keys.js';
import { revokeKey } from './operations/revoke-key.js';
import { addCommand, addInputFlags } from '../../surfaces/cli/flags.js';
import { tell } from '../../surfaces/cli/output.js';
import { requireYes, runOperation } from '../../surfaces/cli/session.js';
import { renderTable } from '../../surfaces/cli/table.js';

export function register(program: Command): void {
  const keys = program.command('keys').description('Manage the keys that open the dashboard, the API and MCP');

  const create = addCommand(keys, 'create <name>', 'Create a key and print it, this once', [
    'keys create "Finance team"',
    'keys create "Accounts" --money',
    'keys create "Deploy script" --level admin',
    'keys create "Ana" --user ana@example.com',
  ]);
  addInputFlags(create, createKey, ['name']).action((name: string) =>
    runOperation(
      create,
      createKey,
      ({ id, level, user_id: person, money, key }) => {
        const limit = person === null ? '' : `, limited to ${oneLine(person)}`;
        tell(
          `Created key ${id} with level ${level}${limit}${money ? ', which sees money' : ''}. Copy it now: it cannot be shown again.`,
        );
        return key;
      },
      { input: { name }, needsDatabase: true },
    ),
  );

  const list = addCommand(keys, 'list', 'List the keys', ['keys list']).action(() =>
    runOperation(
      list,
      listKeys,
      (stored) =>
        stored.length === 0
          ? 'There are no keys. Create one with `hourbridge keys create`.'
          : renderTable({
              headings: ['Id', 'Name', 'Level', 'Sees', 'Created', 'Revoked', 'Money'],
              rows: stored.map((key) => [
                key.id,
                key.name,
                key.level,
                key.user_id ?? 'everyone',
                key.created_at,
                key.revoked_at ?? '',
                key.money ? 'yes' : 'no',
              ]),
            }),
      { needsDatabase: true },
    ),
  );

  const revoke = addCommand(keys, 'revoke <id>', 'End a key at once', ['keys revoke 3 --yes']);
  revoke.option('--yes', 'Confirm').action((id: string, flags: { yes?: boolean }) => {
    requireYes(flags, `revoke key ${id} for good`);
    return runOperation(revoke, revokeKey, (key) => `Revoked key ${key.id}, "${oneLine(key.name)}".`, {
      input: { id },
      needsDatabase: true,
    });
  });
}
