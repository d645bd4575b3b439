import { InvalidArgumentError, Option, type Command } from 'commander';
import { inputJsonSchema, propertiesOf } from '../operations/json-schema.js';
import type { Operation } from '../operations/operation.js';

const SHORT_NAMES: Record<string, string> = { start_date: 'from', end_date: 'to', user_id: 'user' };
/** Switches for which `false` is a filter of its own, and not just the default. */
const THREE_WAY = new Set(['billable', 'matched', 'done', 'over_estimate', 'active']);
/** Inputs that save an assistant's tokens. The command line has its own tables. */
const FOR_ASSISTANTS = new Set(['compact']);

/** The flags that every command has, and those that choose a source. */
export interface CommonFlags {
  envFile?: string;
  json?: boolean;
  demo?: boolean;
  file?: string[];
  dateFormat?: string;
}

const inputNames = new WeakMap<Option, string>();

// A second `--tag` would silently replace the first, and the total would not be what was asked for.
function once(value: string, previous: string | undefined): string {
  if (previous !== undefined) throw new InvalidArgumentError('It can be given only once.');
  return value;
}

export function repeatable(value: string, previous: string[] = []): string[] {
  return [...previous, value];
}

/** Gives a command the operation's inputs as flags, with hyphens for underscores. `help` replaces descriptions. */
export function addInputFlags(
  command: Command,
  operation: Operation,
  except: string[] = [],
  help: Record<string, string> = {},
): Command {
  for (const [name, { type, description = '', enum: choices }] of propertiesOf(inputJsonSchema(operation.input))) {
    if (except.includes(name) || FOR_ASSISTANTS.has(name)) continue;
    const long = name.replaceAll('_', '-');
    const names = SHORT_NAMES[name] ? `--${SHORT_NAMES[name]}, --${long}` : `--${long}`;
    // A lone choice need not be spelt out.
    const only = choices?.length === 1 ? String(choices[0]) : undefined;
    const text = only ? ` [${only}]` : ` <${choices?.join('|') ?? 'value'}>`;
    const value = type !== 'boolean' ? text : THREE_WAY.has(name) ? ' [true|false]' : '';
    const option = new Option(names + value, help[name] ?? description);
    if (only) option.preset(only);
    inputNames.set(option, name);
    command.addOption(value ? option.argParser(once) : option);
  }
  return command;
}

/** What was given for the flags of `addInputFlags`, as the operation's input. */
export function inputFrom(command: Command): Record<string, unknown> {
  const input: Record<string, unknown> = {};
  for (const option of command.options) {
    const [name, value] = [inputNames.get(option), command.getOptionValue(option.attributeName()) as unknown];
    if (name && value !== undefined) input[name] = value;
  }
  return input;
}

export function addSourceFlags(command: Command): Command {
  return command
    .option(
      '--file <export.csv>',
      "Read Toggl's detailed export instead of its API: CSV, XLSX, a folder, or - for stdin; repeatable",
      repeatable,
    )
    .option('--date-format <format>', 'How the files write dates, such as DD/MM/YYYY, where they do not show it')
    .addOption(new Option('--demo', 'Use an invented team instead of Toggl').conflicts('file'));
}

const shownExamples = new WeakMap<Command, string[]>();

export function examplesOf(command: Command): string[] {
  return shownExamples.get(command) ?? [];
}

export function addExamples(command: Command, examples: string[]): Command {
  shownExamples.set(command, examples);
  return command.addHelpText(
    'after',
    `\nExamples:\n${examples.map((example) => `  hourbridge ${example}`).join('\n')}`,
  );
}

/** Adds a command with a summary, examples and `--json`. */
export function addCommand(parent: Command, usage: string, summary: string, examples: string[]): Command {
  const command = parent
    .command(usage)
    .description(summary)
    .option('--json', 'Print the JSON envelope that the HTTP API gives');
  return addExamples(command, examples);
}
