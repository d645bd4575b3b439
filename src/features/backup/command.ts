import type { Command } from 'commander';
import { backUp } from './back-up.js';
import { addCommand } from '../../surfaces/cli/flags.js';
import { runOperation } from '../../surfaces/cli/session.js';

export function register(program: Command): void {
  const command = addCommand(program, 'backup <file>', 'Copy the database safely, even while it is in use', [
    'backup hourbridge-copy.db',
    'backup /backups/hourbridge.db --yes',
  ]).option('--yes', 'Replace the file if it exists');
  command.action((file: string, { yes }: { yes?: boolean }) =>
    runOperation(command, backUp, ({ path, bytes }) => `Wrote ${path} (${(bytes / 1e6).toFixed(1)} MB).`, {
      input: { file, replace: yes },
      needsDatabase: true,
    }),
  );
}
