import { truncate } from '../../../core/text.js';
import { outlineOf, type Outline } from '../outline.js';
import type { Notice } from './notice.js';
import type { Row, Section, Span } from '../sections.js';
import type { Digest } from '../shapes.js';

const SECTION_CHARS = 3000;
/** Slack documents no limit for a whole message, but answers msg_blocks_too_long at about 13,000 characters. */
const MESSAGE_CHARS = 12_000;
const URL_CHARS = 300;

/** Slack has no escape for its marks of style, so where one could act it gives way to a character that looks like it. */
const LOOK_ALIKES: Record<string, string> = { '*': '∗', _: 'ˍ', '~': '∼', '`': 'ˋ' };
const MARK = /`|(?<![\p{L}\p{N}])[*_~]|[*_~](?![\p{L}\p{N}])/gu;

/** Every mention and link in Slack begins with `<`. */
const escapeControls = (text: string): string =>
  text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
const escape = (text: string): string => escapeControls(text).replace(MARK, (mark) => LOOK_ALIKES[mark] ?? mark);

/** Without `verbatim`, Slack would turn a plain `@here` or `#general` into a mention. */
const mrkdwn = (text: string): object => ({ type: 'mrkdwn', text, verbatim: true });
const small = (text: string): object[] => (text ? [{ type: 'context', elements: [mrkdwn(text)] }] : []);

function link({ text, url }: Span): string {
  return url && url.length <= URL_CHARS
    ? `<${escapeControls(url).replaceAll('|', '%7C')}|${escape(text)}>`
    : escape(text);
}

function line({ name, hours, detail }: Row): string {
  const about = escape(detail.map(({ text }) => text).join(''));
  return `• ${[link(name), hours && `*${hours}*`, about].filter(Boolean).join(' · ')}`;
}

function sectionBlocks({ heading, rows, remarks }: Section): object[] {
  const texts = [`*${heading}*`];
  for (const next of rows.map(line)) {
    const last = texts.pop() ?? '';
    texts.push(...(last.length + next.length < SECTION_CHARS ? [`${last}\n${next}`] : [last, next]));
  }
  return [
    ...texts.map((text) => ({ type: 'section', text: mrkdwn(text) })),
    ...remarks.flatMap((remark) => small(escape(remark))),
  ];
}

function messageOf({ title, subtitle, subject, figures, caption, notes, sections, dashboard }: Outline): object {
  const headline = figures.map(
    ({ label, value, change }) => `${label} *${escape(value)}*${change ? ` (${change})` : ''}`,
  );
  return {
    text: escapeControls(subject),
    unfurl_links: false,
    unfurl_media: false,
    blocks: [
      { type: 'header', text: { type: 'plain_text', text: title } },
      ...small(escape(subtitle)),
      ...notes.flatMap((note) => small(`:warning: ${escape(note)}`)),
      { type: 'section', text: mrkdwn(headline.join('   ·   ') || escape(caption)) },
      ...small(headline.length > 0 ? escape(caption) : ''),
      ...sections.flatMap(sectionBlocks),
      ...small(dashboard ? link({ text: 'Open in the dashboard', url: dashboard }) : ''),
    ],
  };
}

/** Lists get shorter until the message fits, and each then says how much it leaves out. */
export function toSlackMessage(digest: Digest, publicUrl: string | undefined): object {
  for (let rows = 5; ; rows--) {
    const message = messageOf(outlineOf(digest, { publicUrl, rows }));
    if (rows === 1 || JSON.stringify(message).length <= MESSAGE_CHARS) return message;
  }
}

export function toSlackNotice({ title, lines, links }: Notice): object {
  const text = [`*${escape(title)}*`, ...lines.map(escape), ...links.map(link)].join('\n');
  return { text: escape(title), blocks: [{ type: 'section', text: mrkdwn(truncate(text, SECTION_CHARS)) }] };
}
