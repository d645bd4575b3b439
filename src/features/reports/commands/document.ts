import { escapeMarkdown, oneLine } from '../../../core/text.js';
import { toMarkdown, type ReadableTable } from '../../../engine/reports/exports/readable.js';
import type { Metadata } from '../../../engine/reports/shapes.js';
import type { Export, Format } from '../../../surfaces/cli/export.js';
import { headingOf } from '../../../surfaces/cli/heading.js';
import { withoutTerminal } from '../../../surfaces/cli/output.js';
import { renderTable } from '../../../surfaces/cli/table.js';

/** A line of text or a table. What is false is left out. */
export type Block = string | ReadableTable | false;

/** Blocks under the report's heading, as Markdown or as text in columns. */
export function asDocument(blocks: Block[], format: Format, metadata: Partial<Metadata>): Export {
  const shown = blocks.filter((block) => block !== false);
  const inColumns = (): string[] => [
    headingOf(metadata),
    ...shown.map((block) => (typeof block === 'string' ? oneLine(block) : renderTable(block))),
  ];
  const inMarkdown = (): string[] => [
    escapeMarkdown(withoutTerminal(() => headingOf(metadata))),
    ...(metadata.warnings ?? []).map((warning) => `> **Warning:** ${escapeMarkdown(warning)}`),
    ...shown.map((block) => (typeof block === 'string' ? escapeMarkdown(block) : toMarkdown(block).trimEnd())),
  ];
  return { body: () => `${(format === 'md' ? inMarkdown() : inColumns()).join('\n\n')}\n`, metadata };
}
