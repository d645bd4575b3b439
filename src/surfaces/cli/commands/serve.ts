import { Option, type Command } from 'commander';
import { assemblyOf } from '../assembly.js';
import { addSourceFlags, type CommonFlags } from '../flags.js';
import { tell, tellWarnings } from '../output.js';
import { configFor, openApp } from '../session.js';

const NO_TOKEN =
  'No TOGGL_API_TOKEN is set, so this is the DEMO: an invented team, not your data.\n' +
  'To see your own team, run `npx hourbridge init`.';

/** A second signal finds no handler, and ends the process at once. */
function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    const stop = (): void => {
      process.off('SIGTERM', stop).off('SIGINT', stop);
      resolve();
    };
    process.on('SIGTERM', stop).on('SIGINT', stop);
  });
}

async function run(flags: CommonFlags & { demoWithoutToken?: boolean }, command: Command): Promise<void> {
  const config = configFor(command);
  const fallBack = flags.demoWithoutToken && !config.TOGGL_API_TOKEN && !flags.file && !flags.demo;
  if (fallBack) command.setOptionValue('demo', true);

  const app = await openApp(command, config);
  try {
    const stopped = stopSignal();
    const serving = await assemblyOf(command).startServer(app);
    const { source } = app.mirror;
    const what = { api: 'Toggl', file: 'the export files', demo: 'demo data' }[source.kind];
    if (fallBack) tell(NO_TOKEN);
    const obstacle = source.obstacle?.(Infinity, false);
    if (obstacle) tellWarnings([obstacle.message]);
    tell(`hourbridge is serving ${what} at ${serving.url} (API docs at /docs)`);
    await stopped;
    await serving.stop();
  } finally {
    await app.close();
  }
}

export function register(program: Command): void {
  addSourceFlags(
    program.command('serve').description('Serve the dashboard, the HTTP API and MCP, and keep recent days fresh'),
  )
    .addOption(new Option('--demo-without-token', 'What `npm start` does').hideHelp())
    .addHelpText('after', '\nExamples:\n  hourbridge serve\n  PORT=8080 hourbridge serve --file export.csv')
    .action(run);
}
