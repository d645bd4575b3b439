import type { ComponentChildren } from 'preact';
import { render } from 'preact-render-to-string';
import { sumOf } from '../../../core/collections.js';
import type { RenderedWidget } from './theme.js';

const graphemes = new Intl.Segmenter('en');

/** In ems. The viewer's font is not known, so these are a little above those of the usual system fonts. */
const WIDTHS: [RegExp, number][] = [
  [/^[ijlI.,:;'|!·\s]/u, 0.29],
  [/^[ftr()[\]/-]/, 0.39],
  [/^[mwMW@%…—ЖШЩЮМжшщюм]/, 0.93],
  [/^\d/, 0.63],
  [/^[ -@[-~]/, 0.58],
  [/^\p{Extended_Pictographic}|^\p{Regional_Indicator}/u, 1.3],
  [/^[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\u3000-\u30FF\uFF00-\uFF60]/u, 1],
  [/^\p{Lu}/u, 0.7],
  [/^[\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrillic}\p{sc=Hebrew}\p{sc=Arabic}]/u, 0.6],
];

const split = (text: string): string[] => Array.from(graphemes.segment(text), ({ segment }) => segment);
const widthInEms = (grapheme: string): number => WIDTHS.find(([pattern]) => pattern.test(grapheme))?.[1] ?? 0.8;

export function widthOf(text: string, fontSize: number): number {
  return sumOf(split(text), widthInEms) * fontSize;
}

/** SVG cannot cut text to fit, so it is cut here by estimate. */
export function fitText(text: string, fontSize: number, width: number): string {
  if (widthOf(text, fontSize) <= width) return text;
  let room = width / fontSize - widthInEms('…');
  const kept = split(text).filter((grapheme) => (room -= widthInEms(grapheme)) >= 0);
  return `${kept.join('').trimEnd()}…`;
}

/** Lets right-to-left text keep its own order, ellipsis included, in a left-to-right line. */
export function isolateRtl(text: string): string {
  return /[\p{sc=Hebrew}\p{sc=Arabic}]/u.test(text) ? `\u2068${text}\u2069` : text;
}

interface Picture {
  width: number;
  height: number;
  title: string;
  description: string;
  css: string;
}

/** A standalone SVG file. */
export function renderSvg(
  { width, height, title, description, css }: Picture,
  content: ComponentChildren,
): RenderedWidget {
  const text = render(
    <svg xmlns="http://www.w3.org/2000/svg" width={width} height={height} viewBox={`0 0 ${width} ${height}`} role="img">
      <title>{title}</title>
      <desc>{description}</desc>
      <style dangerouslySetInnerHTML={{ __html: css }} />
      {content}
    </svg>,
  );
  // Preact escapes for HTML, which allows this in text. XML does not.
  return { text: text.replaceAll(']]>', ']]&gt;'), css };
}
