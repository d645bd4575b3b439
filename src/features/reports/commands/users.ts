import type { Command } from 'commander';
import { getWorkspaceUsers } from '../operations/get-workspace-users.js';
import { addCommand, addSourceFlags } from '../../../surfaces/cli/flags.js';
import { runOperation } from '../../../surfaces/cli/session.js';
import { renderTable } from '../../../surfaces/cli/table.js';

export function register(program: Command): void {
  const command = addCommand(program, 'users', 'List the people in the workspace', ['users', 'users --json']);
  addSourceFlags(command).action(() =>
    runOperation(command, getWorkspaceUsers, (users) =>
      renderTable({
        headings: ['Id', 'Name', 'Email'],
        rows: users.map(({ id, name, email }) => [id, name ?? '', email ?? '']),
      }),
    ),
  );
}
