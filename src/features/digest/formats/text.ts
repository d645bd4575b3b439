import type { Outline } from '../outline.js';
import type { Section } from '../sections.js';

function section({ heading, rows, remarks }: Section): string {
  const width = Math.max(0, ...rows.map(({ hours = '' }) => hours.length));
  const lines = rows.flatMap(({ name, hours = '', detail }) => {
    const margin = width > 0 ? `${hours.padStart(width)}  ` : '- ';
    const below = [detail.map(({ text }) => text).join(''), name.url ?? ''].filter(Boolean);
    return [margin + name.text, ...below.map((line) => ' '.repeat(margin.length) + line)];
  });
  return [heading.toUpperCase(), ...lines, ...remarks].join('\n');
}

/** A mail's plain-text part. */
export function toText({ title, subtitle, figures, caption, notes, sections, dashboard }: Outline): string {
  const headline = figures.map(({ label, value, change }) => `${label}: ${value}${change ? ` (${change})` : ''}`);
  const blocks = [
    `${title}\n${subtitle}`,
    ...notes.map((note) => `Note: ${note}`),
    [...headline, caption].filter(Boolean).join('\n'),
    ...sections.map(section),
    dashboard && `Open in the dashboard: ${dashboard}`,
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}
