import { escapeMarkdown } from '../../core/text.js';
import { DEFAULT_ROWS, type Embed, type Widget } from './embed.js';
import { publicText } from './public-text.js';

export const ROW_HEIGHT = 30;

const DEFAULT_TITLES: Record<Widget, string> = {
  total: 'Time tracked',
  people: 'Time by person',
  entities: 'Where the time went',
  timeline: 'Hours over time',
  entity: 'Progress',
  budget: 'Budget',
};

/** Each leaves room for a notice and for wrapped lines at 280 px. Lists add their rows. */
const HEIGHTS: Record<Widget, number> = {
  total: 220,
  people: 164,
  entities: 164,
  timeline: 330,
  entity: 286,
  budget: 286,
};

export function titleOf({ title, widget }: Pick<Embed, 'title' | 'widget'>): string {
  return publicText(title) ?? DEFAULT_TITLES[widget];
}

export function hasRows(widget: Widget): boolean {
  return widget === 'people' || widget === 'entities';
}

/** The height of a frame in which the page never has to scroll. */
export function heightOf({ widget, limit }: Pick<Embed, 'widget' | 'limit'>): number {
  return HEIGHTS[widget] + (hasRows(widget) ? (limit ?? DEFAULT_ROWS) * ROW_HEIGHT : 0);
}

export function pageUrl(base: string, token: string): string {
  return `${base}/embed/${token}`;
}

const quoted = (text: string): string => `"${text.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`)}"`;

export function iframeOf(url: string, title: string, size: { width: number | '100%'; height: number }): string {
  const style = 'box-sizing:border-box;max-width:100%;border:1px solid #8884;border-radius:12px';
  return (
    `<iframe src=${quoted(url)} title=${quoted(title)} width="${size.width}" height="${size.height}" ` +
    `loading="lazy" style="${style}"></iframe>`
  );
}

export interface Addresses {
  url: string;
  iframe: string;
  image_url: string;
  data_url: string;
  badge_url: string;
  badge_markdown: string;
}

export function addressesOf(embed: Embed, base: string, token: string): Addresses {
  const [url, title] = [pageUrl(base, token), titleOf(embed)];
  return {
    url,
    iframe: iframeOf(url, title, { width: '100%', height: heightOf(embed) }),
    image_url: `${url}.svg`,
    data_url: `${url}.json`,
    badge_url: `${url}/badge.svg`,
    badge_markdown: `[![${escapeMarkdown(title)}](${url}/badge.svg)](${url})`,
  };
}
