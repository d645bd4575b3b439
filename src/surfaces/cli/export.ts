import { writeFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { Option, type Command } from 'commander';
import { AppError, systemCode } from '../../core/errors.js';
import type { Metadata } from '../../engine/reports/shapes.js';
import { success } from '../operations/envelope.js';
import type { Context, Download, Result } from '../operations/operation.js';
import type { CommonFlags } from './flags.js';
import { printBody, tell, tellWarnings, withoutTerminal } from './output.js';
import { withContext } from './session.js';

export const FORMATS = ['table', 'json', 'csv', 'xlsx', 'md'] as const;
export type Format = (typeof FORMATS)[number];

interface ExportFlags extends CommonFlags {
  format?: Format;
  output?: string;
}

/** A body that is a function is text for people. It is laid out once it is known whether a terminal will show it. */
export interface Export {
  body: Download['body'] | (() => string);
  metadata: Partial<Metadata>;
}

/** The envelope holds the warnings, so they are not told again. */
export function asJson(result: Result): Export {
  return { body: `${JSON.stringify(success(result), null, 2)}\n`, metadata: {} };
}

function formatOf({ format, json, output = '' }: ExportFlags, offered: readonly Format[]): Format {
  const ending = FORMATS.find((name) => extname(output).toLowerCase() === `.${name}`);
  const chosen = format ?? (json ? 'json' : (ending ?? 'table'));
  if (!offered.includes(chosen)) {
    throw new AppError('INVALID_PARAMS', `This command cannot write ${chosen}. Its formats are ${offered.join(', ')}.`);
  }
  if (chosen === 'xlsx' && !output && process.stdout.isTTY) {
    throw new AppError('INVALID_PARAMS', 'XLSX is not for a terminal. Add --output FILE.xlsx.');
  }
  return chosen;
}

async function save(path: string, body: Export['body']): Promise<void> {
  await writeFile(path, typeof body === 'function' ? withoutTerminal(body) : body).catch((error: unknown) => {
    if (error instanceof AppError) throw error;
    throw new AppError('INTERNAL_ERROR', `Cannot write ${path} (${systemCode(error) ?? 'unknown cause'}).`);
  });
  tell(`Wrote ${path}`);
}

/** Gives a command `--format` and `--output`, and sends what it produces to that file or to stdout. */
export function addExport(
  command: Command,
  offered: readonly Format[],
  produce: (format: Format, context: Context) => Promise<Export>,
): void {
  command
    .addOption(
      new Option('--format <format>', 'Default table, or what --output ends in').choices(offered).conflicts('json'),
    )
    .option('-o, --output <path>', 'Write to a file instead of stdout')
    .action(() => {
      const flags = command.opts<ExportFlags>();
      const format = formatOf(flags, offered);
      // A streamed body reads the database as it is written.
      return withContext(command, async (context, bar) => {
        const { body, metadata } = await produce(format, context);
        bar.clear();
        if (flags.output) await save(flags.output, body);
        else await printBody(typeof body === 'function' ? body() : body, format === 'csv');
        tellWarnings(metadata.warnings);
      });
    });
}
