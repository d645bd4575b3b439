import { Command, CommanderError } from 'commander';
import { AppError, HTTP_STATUS, systemCode, toAppError } from '../../core/errors.js';
import { VERSION } from '../../core/version.js';
import type { Feature } from '../feature.js';
import { failure } from '../operations/envelope.js';
import { attachAssembly, type Assembly } from './assembly.js';
import { addExamples, examplesOf } from './flags.js';
import { paint, printJson, tell } from './output.js';

const FAILURE = 1;
const WRONG_USE = 2;

/** Each command is loaded only when it is named, or for the help. */
function commandsOf(features: readonly Feature[]): NonNullable<Feature['commands']> {
  return {
    serve: () => import('./commands/serve.js'),
    doctor: () => import('./commands/doctor.js'),
    mcp: () => import('./commands/mcp.js'),
    ...Object.fromEntries(features.flatMap(({ commands = {} }) => Object.entries(commands))),
  };
}

const EXAMPLES = `
Examples:
  hourbridge init
  hourbridge report --demo
  hourbridge report --file export.csv --group-by user
  hourbridge report --period last-month --format xlsx --output hours.xlsx
  hourbridge doctor`;

export async function buildProgram(assembly: Assembly, only?: string): Promise<Command> {
  const program = new Command('hourbridge')
    .description('Toggl Track time per person and per Fibery or Todoist entity')
    .version(VERSION)
    .option('--env-file <path>', 'Read settings from this file instead of .env')
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError('Add --help to see how it is used.')
    .addHelpText('after', EXAMPLES)
    .exitOverride();
  attachAssembly(program, assembly);
  const commands = commandsOf(assembly.features);
  const names = only !== undefined && Object.hasOwn(commands, only) ? [only] : Object.keys(commands);
  for (const name of names) (await commands[name]?.())?.register(program);
  // A command that only groups others shows their examples.
  for (const group of program.commands) {
    const examples = group.commands.flatMap((child) => examplesOf(child).slice(0, 1));
    if (examples.length > 0 && examplesOf(group).length === 0) addExamples(group, examples);
  }
  return program;
}

function report(error: unknown, json: boolean): number {
  if (error instanceof CommanderError) {
    if (error.exitCode === 0) return 0;
    if (json) printJson(failure(new AppError('INVALID_PARAMS', error.message.replace(/^error: /, ''))));
    return WRONG_USE;
  }
  const known = toAppError(error);
  if (json) printJson(failure(known));
  tell(`${paint('red', 'Error:', process.stderr)} ${known.message}`);
  if (!(error instanceof AppError) && !systemCode(error)?.startsWith('SQLITE_')) {
    tell(error instanceof Error ? (error.stack ?? error.message) : String(error));
  }
  return HTTP_STATUS[known.code] === 400 ? WRONG_USE : FAILURE;
}

/** Returns the exit code. */
export async function runCli(createProgram: (only?: string) => Promise<Command>, args: string[]): Promise<number> {
  // A reader such as `head` has seen enough.
  process.stdout.on('error', (error) => process.exit(systemCode(error) === 'EPIPE' ? 0 : report(error, false)));
  try {
    await (await createProgram(args[0])).parseAsync(args, { from: 'user' });
    return Number(process.exitCode ?? 0);
  } catch (error) {
    return report(error, args.includes('--json'));
  }
}
