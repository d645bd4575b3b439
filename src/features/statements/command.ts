import type { Command } from 'commander';
import { oneLine } from '../../core/text.js';
import { addExport, asJson } from '../../surfaces/cli/export.js';
import { addCommand, addInputFlags, addSourceFlags, inputFrom } from '../../surfaces/cli/flags.js';
import { paint } from '../../surfaces/cli/output.js';
import { requireYes, runOperation } from '../../surfaces/cli/session.js';
import { renderFacts, renderTable } from '../../surfaces/cli/table.js';
import { download, execute } from '../../surfaces/operations/operation.js';
import { getStatement } from './operations/get-statement.js';
import { listStatementLinks } from './operations/list-statement-links.js';
import { revokeStatementLink } from './operations/revoke-statement-link.js';
import { shareStatement } from './operations/share-statement.js';
import type { Figures, LinkShape, Statement } from './shapes.js';
import { figureColumns, originOf, periodOf, titleOf, type FigureColumn } from './wording.js';

const OPTIONS = { needsDatabase: true };

const cellsOf = (row: Omit<Figures, 'entries'>, columns: FigureColumn[]): string[] =>
  columns.map(([, cell]) => cell(row));

function renderStatement(statement: Statement): string {
  const { lines, totals, entries, notes, doubt, rounding } = statement;
  const [ofLines, ofEntries] = [
    figureColumns(statement, rounding !== null),
    figureColumns(statement, rounding?.per === 'entry'),
  ];
  const parts = [
    `${paint('bold', oneLine(titleOf(statement)))}\n${originOf(statement)}`,
    doubt && paint('yellow', doubt),
    renderTable({
      headings: ['Work', ...ofLines.map(([heading]) => heading)],
      rows: lines.map((line) => [line.title, ...cellsOf(line, ofLines)]),
      footer: ['Total', ...cellsOf(totals, ofLines)],
      firstNumber: 1,
    }),
    notes.join('\n'),
    entries &&
      renderTable({
        headings: ['Day', 'Person', 'Description', ...ofEntries.map(([heading]) => heading)],
        rows: entries.map((entry) => [entry.day, entry.person, entry.description, ...cellsOf(entry, ofEntries)]),
        firstNumber: 3,
      }),
  ];
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}

function renderLinks(links: LinkShape[]): string {
  if (links.length === 0) return 'No statement is shared. Share one with `hourbridge statements share`.';
  return renderTable({
    headings: ['Id', 'Client', 'Period', 'Amounts', 'Created', 'Expires'],
    rows: links.map((link) => [
      ...[link.id, link.client, periodOf(link), link.has_amounts ? 'yes' : 'no', link.created_at.slice(0, 10)],
      link.expires_at + (link.expired ? ' (expired)' : ''),
    ]),
  });
}

export function register(program: Command): void {
  const statements = program.command('statements').description("Show a client's work in a period, and share it");

  const show = addCommand(statements, 'show', 'Print a statement, or write it as XLSX', [
    'statements show --client "Example Books" --period last-month --level root --amounts',
    'statements show --closing 3 --round up --round-minutes 15 --entries -o statement.xlsx',
  ]);
  addExport(addSourceFlags(addInputFlags(show, getStatement)), ['table', 'json', 'xlsx'], async (format, context) => {
    if (format === 'xlsx') return download(getStatement, inputFrom(show), format, context);
    const result = await execute(getStatement, inputFrom(show), context);
    return format === 'json'
      ? asJson(result)
      : { body: () => renderStatement(result.data), metadata: result.metadata ?? {} };
  });

  const share = addCommand(statements, 'share', 'Publish a statement as it is now. Its address is shown only once', [
    'statements share --closing 3 --client "Example Books" --amounts --expires-in-days 14',
  ]);
  addInputFlags(share, shareStatement).action(() =>
    runOperation(
      share,
      shareStatement,
      (link) =>
        renderFacts([
          ['Id', link.id],
          ['Shows', `${link.client}, ${periodOf(link)}, ${link.has_amounts ? 'with' : 'without'} amounts`],
          ['Expires', link.expires_at],
          ['Page', link.url],
          ['XLSX', link.xlsx_url],
        ]),
      OPTIONS,
    ),
  );

  const links = addCommand(statements, 'links', 'List the statements that have been shared', ['statements links']);
  links.action(() => runOperation(links, listStatementLinks, renderLinks, OPTIONS));

  const revoke = addCommand(statements, 'revoke <id>', 'End a shared statement at once', ['statements revoke 2 --yes']);
  revoke.option('--yes', 'Confirm').action((id: string, flags: { yes?: boolean }) => {
    requireYes(flags, `end link ${id} for everyone who has it`);
    return runOperation(revoke, revokeStatementLink, (link) => `Revoked link ${link.id}.`, {
      ...OPTIONS,
      input: { id },
    });
  });
}
