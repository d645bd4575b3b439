import { writeFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { Option, type Command } from 'commander';
import { AppError, systemCode } from '../../../core/errors.js';
import { success } from '../../../surfaces/operations/envelope.js';
import { getTimeReport } from '../operations/get-time-report.js';
import { download, execute, parseInput, type Context, type Download } from '../../../surfaces/operations/operation.js';
import { readableSummary } from '../../../engine/reports/exports/readable.js';
import type { Metadata } from '../../../engine/reports/shapes.js';
import type { Summary } from '../../../engine/reports/summary.js';
import { addCommand, addInputFlags, addSourceFlags, inputFrom, type CommonFlags } from '../../../surfaces/cli/flags.js';
import { headingOf } from '../../../surfaces/cli/heading.js';
import { printBody, tell, tellWarnings } from '../../../surfaces/cli/output.js';
import { withContext } from '../../../surfaces/cli/session.js';
import { renderTable } from '../../../surfaces/cli/table.js';

const FORMATS = ['table', 'json', 'csv', 'xlsx', 'md'];

function renderReport(summary: Summary, input: unknown, metadata: Partial<Metadata>): string {
  if (summary.total_rows === 0) return `${headingOf(metadata)}\nNo time was tracked in this selection.\n`;
  const table = renderTable(readableSummary(summary, parseInput(getTimeReport.input, input).group_by));
  const more =
    summary.next_cursor &&
    `The total covers all ${summary.total_rows} rows. For more, add --cursor ${summary.next_cursor}\n`;
  return `${headingOf(metadata)}\n\n${table}\n${more ?? ''}`;
}

async function produce(input: unknown, format: string, context: Context): Promise<Pick<Download, 'body' | 'metadata'>> {
  if (format !== 'table' && format !== 'json') return download(getTimeReport, input, format, context);
  const { data, metadata = {} } = await execute(getTimeReport, input, context);
  if (format === 'table') return { body: renderReport(data, input, metadata), metadata };
  return { body: `${JSON.stringify(success({ data, metadata }), null, 2)}\n`, metadata: {} };
}

async function run(flags: CommonFlags & { format?: string; output?: string }, command: Command): Promise<void> {
  const { output } = flags;
  const format =
    flags.format ?? (flags.json ? 'json' : (FORMATS.find((name) => extname(output ?? '') === `.${name}`) ?? 'table'));
  if (format === 'xlsx' && !output && process.stdout.isTTY) {
    throw new AppError('INVALID_PARAMS', 'XLSX is not for a terminal. Add --output FILE.xlsx.');
  }

  const { body, metadata } = await withContext(command, (context) => produce(inputFrom(command), format, context));
  if (output) {
    await writeFile(output, body).catch((error: unknown) => {
      throw new AppError('INTERNAL_ERROR', `Cannot write ${output} (${systemCode(error) ?? 'unknown cause'}).`);
    });
    tell(`Wrote ${output}`);
  } else {
    await printBody(body);
  }
  tellWarnings(metadata.warnings);
}

export function register(program: Command): void {
  const command = addCommand(program, 'report', 'Total the time, per person and entity unless told otherwise', [
    'report --period last-week',
    'report --from 2026-10-01 --to 2026-10-31 --user ana@example.com --group-by entity',
    'report --period last-month --billable --group-by client,user --output invoice.xlsx',
    'report --file export.csv --group-by day --order natural',
  ]);
  addSourceFlags(addInputFlags(command, getTimeReport))
    .addOption(
      new Option('--format <format>', 'Default table, or what --output ends in').choices(FORMATS).conflicts('json'),
    )
    .option('-o, --output <path>', 'Write to a file instead of stdout')
    .action(run);
}
