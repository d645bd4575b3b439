import { z } from 'zod';
import { heightOf, iframeOf, titleOf } from '../addresses.js';
import type { Embed } from '../embed.js';
import { count, text } from '../../../surfaces/operations/inputs.js';

const WIDTH = 600;
const MAX_PIXELS = 1_000_000;

/** Not strict: consumers add parameters of their own. */
export const oembedInput = z.object({
  url: text,
  format: z.string().default('json'),
  maxwidth: count(MAX_PIXELS).catch(MAX_PIXELS),
  maxheight: count(MAX_PIXELS).catch(MAX_PIXELS),
});

export function discoveryUrl(base: string, url: string): string {
  return `${base}/oembed?${new URLSearchParams({ url, format: 'json' }).toString()}`;
}

/** The address is only read, never fetched. */
export function tokenIn(url: URL | null): string | undefined {
  return /\/embed\/(\w+)$/.exec(url?.pathname ?? '')?.[1];
}

/** In the form that oembed.com specifies, and so without our envelope. */
export function toOembed(embed: Embed, url: string, limits: { maxwidth: number; maxheight: number }): object {
  const title = titleOf(embed);
  const size = { width: Math.min(WIDTH, limits.maxwidth), height: Math.min(heightOf(embed), limits.maxheight) };
  return {
    version: '1.0',
    type: 'rich',
    provider_name: 'hourbridge',
    title,
    html: iframeOf(url, title, size),
    ...size,
  };
}
