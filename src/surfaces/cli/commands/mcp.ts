import type { Command } from 'commander';
import { LOCAL_ADMIN } from '../../../core/callers.js';
import { AppError } from '../../../core/errors.js';
import type { Config } from '../../../core/settings/index.js';
import { loadOffer } from '../../mcp/offer.js';
import type { App } from '../../operations/services.js';
import { assemblyOf } from '../assembly.js';
import { addSourceFlags, type CommonFlags } from '../flags.js';
import { tell } from '../output.js';
import { configFor, openApp } from '../session.js';

const EXAMPLES = `
An assistant starts this itself, and it ends when its input does. docs/mcp.md has the settings for each client.

Examples:
  claude mcp add hourbridge -- hourbridge mcp --env-file ~/hourbridge.env
  hourbridge mcp --demo
  hourbridge mcp --file export.csv`;

/** The app, opened by the first call that needs it, and by the next one again if that failed. */
function lazyApp(command: Command, config: Config): { open: () => Promise<App>; close(): Promise<void> } {
  let opening: Promise<App> | undefined;
  let app: App | undefined;
  async function attempt(): Promise<App> {
    try {
      return (app = await openApp(command, config));
    } catch (error) {
      opening = undefined;
      throw error;
    }
  }
  return {
    open: () => (opening ??= attempt()),
    async close() {
      // Opening may be sitting out a backoff to learn the workspace. It cannot be stopped, and has nothing to save.
      if (opening && !app) process.exit(0);
      await app?.close();
    },
  };
}

async function run({ file, dateFormat }: CommonFlags, command: Command): Promise<void> {
  if (file?.includes('-'))
    throw new AppError('INVALID_PARAMS', 'The assistant talks on standard input, so --file needs a path.');
  const config = configFor(command);
  const app = lazyApp(command, config);
  // A mistake in the command line should stop the start, where the client shows it to whoever made it.
  if (file ?? dateFormat) await app.open();

  const log = async (level: 'warn' | 'error', error: unknown, message: string): Promise<void> =>
    (await import('../../../core/log.js')).createLogger(config)[level]({ err: error }, message);
  const [{ serveOverStdio }, offer] = await Promise.all([
    import('../../mcp/stdio.js'),
    loadOffer(assemblyOf(command).features),
  ]);
  if (process.stdin.isTTY) tell('hourbridge is waiting for an MCP client on stdin. Press Ctrl-D to end it.');
  await serveOverStdio(
    {
      ...offer,
      settings: config,
      caller: LOCAL_ADMIN,
      services: app.open,
      onFault: (error) => void log('error', error, 'MCP call failed'),
    },
    (error) => void log('warn', error, 'MCP message refused'),
  );
  await app.close();
}

export function register(program: Command): void {
  addSourceFlags(program.command('mcp').description('Serve the tools to an assistant over MCP, on stdin and stdout'))
    .addHelpText('after', EXAMPLES)
    .action(run);
}
