import { render } from 'preact-render-to-string';
import { escapeMarkdown, oneLine } from '../../../core/text.js';
import { ACCENT, FONT, MUTED, SHEET, TEXT } from './html-style.js';

/** A short message. All of it is plain text, which each channel escapes in its own way. */
export interface Notice {
  /** Also a mail's subject. */
  title: string;
  lines: string[];
  links: { text: string; url: string }[];
}

export function noticeAsText({ title, lines, links }: Notice): string {
  const blocks = [[title], lines, links.map(({ text, url }) => `${text}: ${url}`)].filter(({ length }) => length > 0);
  return `${blocks.map((block) => block.map(oneLine).join('\n')).join('\n\n')}\n`;
}

export function noticeAsMarkdown({ title, lines, links }: Notice): string {
  const linked = links.map(({ text, url }) => `[${escapeMarkdown(text)}](<${new URL(url).href}>)`);
  return `${[`# ${escapeMarkdown(title)}`, ...lines.map(escapeMarkdown), ...linked].join('\n\n')}\n`;
}

export function noticeAsHtml({ title, lines, links }: Notice): string {
  return `<!doctype html>${render(
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta name="color-scheme" content="light dark" />
        <title>{title}</title>
        <style dangerouslySetInnerHTML={{ __html: SHEET }} />
      </head>
      <body style={`${FONT};margin:0;padding:24px 18px`}>
        <h1 class="text" style={`${TEXT};margin:0 0 16px;font-size:19px;line-height:25px`}>
          {title}
        </h1>
        {lines.map((line) => (
          <p class="text" style={`${TEXT};margin:0 0 8px`}>
            {line}
          </p>
        ))}
        {links.map(({ text, url }) => (
          <p style={`${TEXT};margin:16px 0 0`}>
            <a class="accent" href={url} style={`color:${ACCENT};font-weight:600`}>
              {text}
            </a>
          </p>
        ))}
        <p class="muted" style={`${MUTED};margin:24px 0 0`}>
          Sent by hourbridge.
        </p>
      </body>
    </html>,
  )}`;
}
