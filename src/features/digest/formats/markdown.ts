import { escapeMarkdown } from '../../../core/text.js';
import type { Outline } from '../outline.js';
import type { Row, Span } from '../sections.js';

/** `mentionOf` gives what stands for an entity in place of its link. Rows are lists, since a table is no place for a mention. */
export function toMarkdown(outline: Outline, mentionOf?: (key: string) => string | undefined): string {
  const link = (text: string, url: string): string =>
    `[${escapeMarkdown(text)}](${url.replace(/[()[\]\\]/g, (char) => `%${char.charCodeAt(0).toString(16)}`)})`;
  const span = ({ text, url, key }: Span): string =>
    (key && mentionOf?.(key)) ?? (url ? link(text, url) : escapeMarkdown(text));
  // At the start of an item, a user's `# ` or `1. ` would open a heading or a list.
  const opening = (text: string): string => text.replace(/^[#+-]|(?<=^\d+)[.)](?= |$)/, '\\$&');
  const row = ({ name, hours, detail }: Row): string =>
    `- ${[opening(span(name)), hours && `**${hours}**`, detail.map(span).join('')].filter(Boolean).join(' · ')}`;

  const { title, subtitle, figures, caption, notes, sections, dashboard } = outline;
  const blocks = [
    `# ${title}`,
    escapeMarkdown(subtitle),
    ...notes.map((note) => `> **Note:** ${escapeMarkdown(note)}`),
    figures.map(({ label, value, change }) => `- ${label}: **${value}**${change ? ` (${change})` : ''}`).join('\n'),
    escapeMarkdown(caption),
    ...sections.flatMap(({ heading, rows, remarks }) => [
      `## ${heading}`,
      rows.map(row).join('\n'),
      ...remarks.map(escapeMarkdown),
    ]),
    dashboard && link('Open in the dashboard', dashboard),
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}
