import type { Command } from 'commander';
import type { z } from 'zod';
import { LOCAL_ADMIN } from '../../core/callers.js';
import { AppError } from '../../core/errors.js';
import { withoutServices, type Config } from '../../core/settings/index.js';
import { waitFor } from '../../core/wait.js';
import type { Metadata } from '../../engine/reports/shapes.js';
import { execute, type Context, type Operation } from '../operations/operation.js';
import type { App } from '../operations/services.js';
import { assemblyOf } from './assembly.js';
import { inputFrom, type CommonFlags } from './flags.js';
import { printResult, tellWarnings } from './output.js';
import { createProgressBar, type ProgressBar } from './progress.js';

export function flagsOf(command: Command): CommonFlags {
  return command.optsWithGlobals<CommonFlags>();
}

export function configFor(command: Command): Config {
  const { envFile, demo } = flagsOf(command);
  const config = assemblyOf(command).loadConfig({ envFile });
  tellWarnings(config.warnings);
  return demo ? withoutServices(config) : config;
}

export async function openApp(command: Command, config: Config = configFor(command)): Promise<App> {
  const { demo, file: files, dateFormat } = flagsOf(command);
  if (dateFormat && !files) throw new AppError('INVALID_PARAMS', '--date-format goes with --file.');
  // With memory to spare, V8 lets the garbage from a large export grow to several times what is in use.
  if (files) (await import('node:v8')).setFlagsFromString('--heap-growing-percent=30');
  return assemblyOf(command).createApp(config, { demo, files, dateFormat });
}

export interface SessionOptions {
  /** Wait for as long as the work takes, and log progress even without a terminal. */
  patient?: boolean;
  /** The command reads or writes the user's own data, which a database in memory would lose. */
  needsDatabase?: boolean;
}

/** Opens the app for one piece of work, and closes it whatever happens. */
export async function withContext<T>(
  command: Command,
  work: (context: Context, bar: ProgressBar) => Promise<T>,
  { patient = false, needsDatabase = false }: SessionOptions = {},
): Promise<T> {
  const services = await openApp(command);
  const bar = createProgressBar(patient);
  try {
    if (needsDatabase && services.db.isTemporary) {
      throw new AppError(
        'SERVICE_NOT_INITIALIZED',
        'There is no database to keep this in. Set TOGGL_API_TOKEN or HOURBRIDGE_DB.',
      );
    }
    const wait = waitFor(patient ? Infinity : services.settings.HOURBRIDGE_WAIT_SECONDS, bar);
    return await work({ services, caller: LOCAL_ADMIN, wait }, bar);
  } finally {
    bar.clear();
    await services.close();
  }
}

/** The whole of most commands: run an operation on the command's flags, and print what it gives. */
export async function runOperation<Input extends z.ZodObject, Output extends z.ZodType>(
  command: Command,
  operation: Operation<Input, Output>,
  render: (data: z.output<Output>, metadata: Partial<Metadata>) => string,
  { input, ...options }: SessionOptions & { input?: Record<string, unknown> } = {},
): Promise<void> {
  const result = await withContext(
    command,
    (context) => execute(operation, { ...inputFrom(command), ...input }, context),
    options,
  );
  printResult(result, flagsOf(command), (data) => render(data, result.metadata ?? {}));
}

export function requireYes({ yes }: { yes?: boolean }, what: string): void {
  if (!yes) throw new AppError('INVALID_PARAMS', `This would ${what}. Add --yes to go ahead.`);
}
