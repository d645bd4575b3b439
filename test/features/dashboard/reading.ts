import type { TestApp } from '../../support/app.js';

// Our own markup is regular enough to read with patterns. What a browser makes of it is in test/browser.

const decode = (text: string) => text.replaceAll('&lt;', '<').replaceAll('&quot;', '"').replaceAll('&amp;', '&');

export function textOf(html: string) {
  return decode(html.replace(/<[^>]*>/g, ' ').replace(/\s+/g, ' ')).trim();
}

/** The headline figures, by label. */
export function figuresOf(html: string) {
  return Object.fromEntries(
    [...html.matchAll(/<dt>(.*?)<\/dt><dd>(.*?)<\/dd>/g)].map(([, label, value]) => [
      label!,
      textOf(value!).replace(/[↑↓] /, ''),
    ]),
  );
}

export function rowsOf(html: string) {
  return [...html.matchAll(/<tr[^>]*>(.*?)<\/tr>/g)].map(([, row]) => textOf(row!));
}

export function linksOf(html: string) {
  return [...html.matchAll(/<a ([^>]*)>(.*?)<\/a>/g)].map(([, attributes, inner]) => ({
    href: decode(/href="([^"]*)"/.exec(attributes!)![1]!),
    name: /aria-label="([^"]*)"/.exec(attributes!)?.[1] ?? textOf(inner!),
  }));
}

export const linkTo = (html: string, name: string) => linksOf(html).find((link) => link.name === name)?.href;

/** Where the page will look for its next version, if it is still filling in. */
export function refreshOf(html: string) {
  const url = /data-refresh-url="([^"]*)"/.exec(html)?.[1];
  return url && decode(url);
}

/** Follows a page's refreshes to their end, as a browser would. */
export async function settled(api: TestApp, url: string, headers = {}): ReturnType<TestApp['request']> {
  const answer = await api.request({ url, headers });
  const next = refreshOf(answer.text);
  return next ? settled(api, next, headers) : answer;
}
