import type { Command } from 'commander';
import type { Check } from '../../../core/checks.js';
import { toAppError } from '../../../core/errors.js';
import type { Config } from '../../../core/settings/index.js';
import { oneLine } from '../../../core/text.js';
import { checkSettingNames, runChecks } from '../../operations/checks.js';
import type { App } from '../../operations/services.js';
import { assemblyOf } from '../assembly.js';
import { addCommand, type CommonFlags } from '../flags.js';
import { paint, printResult, type Style } from '../output.js';
import { flagsOf, openApp } from '../session.js';

const STYLES: Record<Check['status'], Style> = { ok: 'green', warning: 'yellow', failed: 'red', skipped: 'dim' };

const failed = (name: string, error: unknown): Check => ({
  name,
  status: 'failed',
  message: toAppError(error).message,
});

async function examine(command: Command): Promise<Check[]> {
  let config: Config;
  try {
    config = assemblyOf(command).loadConfig({ envFile: flagsOf(command).envFile });
  } catch (error) {
    return [failed('settings', error)];
  }
  const settings = checkSettingNames(config);

  let app: App;
  try {
    app = await openApp(command, config);
  } catch (error) {
    // Finding the database may take a request, for the token's default workspace.
    const fromToggl = ['API_ERROR', 'RATE_LIMITED'].includes(toAppError(error).code);
    return [...settings, failed(fromToggl ? 'token' : 'database', error)];
  }
  try {
    return [...settings, ...(await runChecks(app))];
  } finally {
    await app.close();
  }
}

function render({ checks }: { checks: Check[] }): string {
  const width = Math.max(...checks.map(({ name }) => name.length));
  const lines = checks.map(
    ({ name, status, message }) =>
      `${paint(STYLES[status], status.padEnd(7))}  ${name.padEnd(width)}  ${oneLine(message)}`,
  );
  const proposals = checks.flatMap(({ proposal }) => (proposal ? oneLine(proposal) : []));
  const heading = 'These settings seem to fit your Fibery workspace. Check them, and paste them into .env:';
  return [...lines, ...(proposals.length > 0 ? ['', heading, '', ...proposals] : [])].join('\n');
}

export function register(program: Command): void {
  addCommand(
    program,
    'doctor',
    'Check the settings, the token, its rights, the quota, the database, the planners and mail',
    ['doctor', 'doctor --env-file team.env'],
  ).action(async (flags: CommonFlags, command: Command) => {
    const checks = await examine(command);
    const ok = checks.every(({ status }) => status !== 'failed');
    printResult({ data: { ok, checks } }, flags, render);
    if (!ok) process.exitCode = 1;
  });
}
