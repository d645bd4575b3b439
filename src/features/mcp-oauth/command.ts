import type { Command } from 'commander';
import { addCommand } from '../../surfaces/cli/flags.js';
import { requireYes, runOperation } from '../../surfaces/cli/session.js';
import { renderTable } from '../../surfaces/cli/table.js';
import { describeOwner, type GrantShape } from './operations/grant-shape.js';
import { listGrants } from './operations/list-grants.js';
import { revokeGrant } from './operations/revoke-grant.js';

function renderGrants(grants: GrantShape[]): string {
  if (grants.length === 0) return 'No assistant is connected by OAuth.';
  return renderTable({
    headings: ['Id', 'Assistant', 'At', 'For', 'Sees', 'Scopes', 'Renewed'],
    rows: grants.map((grant) => [
      grant.id,
      grant.client_name,
      grant.redirect_host,
      describeOwner(grant),
      grant.user_id ?? 'everyone',
      grant.scopes.join(' '),
      grant.renewed_at,
    ]),
  });
}

export function register(program: Command): void {
  const grants = program.command('grants').description('Manage the assistants that people have connected by OAuth');

  const list = addCommand(grants, 'list', 'List the connected assistants', ['grants list']).action(() =>
    runOperation(list, listGrants, renderGrants, { needsDatabase: true }),
  );

  const revoke = addCommand(grants, 'revoke <id>', 'Disconnect an assistant at once', ['grants revoke 3 --yes']);
  revoke.option('--yes', 'Confirm').action((id: string, flags: { yes?: boolean }) => {
    requireYes(flags, `revoke grant ${id} for good`);
    const render = (grant: GrantShape): string =>
      `Revoked grant ${grant.id}, "${grant.client_name}" for ${describeOwner(grant)}.`;
    return runOperation(revoke, revokeGrant, render, { input: { id }, needsDatabase: true });
  });
}
