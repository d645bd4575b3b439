import type { Command } from 'commander';
import { addCommand, addInputFlags, inputFrom } from '../../../surfaces/cli/flags.js';
import { loadMailings } from '../../digest/index.js';
import { sendReminders } from '../operations/send-reminders.js';

export function register(program: Command): void {
  const command = addCommand(
    program,
    'remind',
    'Mail those with missing or unreviewed time, once; safe to call from cron',
    ['remind --dry-run', 'remind --period 2026-W41'],
  );
  addInputFlags(command, sendReminders).action(async () =>
    (await loadMailings()).runSending(command, sendReminders, {
      input: inputFrom(command),
      title: 'Reminders',
      usage: 'remind',
    }),
  );
}
