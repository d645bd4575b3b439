import type { ComponentChildren, VNode } from 'preact';
import { render } from 'preact-render-to-string';
import type { Figure } from '../headline.js';
import type { Outline } from '../outline.js';
import type { Row, Section, Span } from '../sections.js';
import { ACCENT, FONT, MUTED, SHEET, TEXT } from './html-style.js';

const LAYOUT = { role: 'presentation', cellPadding: '0', cellSpacing: '0', width: '100%' } as const;

function Table({ style, children }: { style?: string; children: ComponentChildren }): VNode {
  return (
    <table {...LAYOUT} style={style}>
      {children}
    </table>
  );
}

function Linked({ span: { text, url }, tone }: { span: Span; tone: 'accent' | 'muted' }): VNode {
  const style =
    tone === 'accent' ? `color:${ACCENT};text-decoration:none` : 'color:#596175;text-decoration-color:#9fa7bb80';
  return url ? (
    <a class={tone} href={url} style={style}>
      {text}
    </a>
  ) : (
    <>{text}</>
  );
}

function Bar({ share }: { share: number }): VNode {
  const percent = Math.max(1, Math.round(100 * share));
  const cell = (name: string, width: number, color: string): VNode => (
    <td class={name} style={`width:${width}%;height:4px;font-size:0;line-height:4px;background:${color}`}>
      &nbsp;
    </td>
  );
  return (
    <Table style="margin:5px 0 4px;border-radius:2px;overflow:hidden">
      <tr>
        {cell('bar', percent, '#6366f1')}
        {percent < 100 && cell('track', 100 - percent, '#eceef4')}
      </tr>
    </Table>
  );
}

function Item({ row: { name, hours, bar, detail } }: { row: Row }): VNode {
  return (
    <>
      <tr>
        <td class="text" colSpan={hours ? undefined : 2} style={`${TEXT};padding-top:12px`}>
          <Linked span={name} tone="accent" />
        </td>
        {hours && (
          <td
            class="text"
            style={`${TEXT};width:1%;padding:12px 0 0 16px;font-weight:600;text-align:right;vertical-align:top;white-space:nowrap`}
          >
            {hours}
          </td>
        )}
      </tr>
      {(bar !== undefined || detail.length > 0) && (
        <tr>
          <td class="muted" colSpan={2} style={MUTED}>
            {bar !== undefined && <Bar share={bar} />}
            {detail.map((span) => (
              <Linked span={span} tone="muted" />
            ))}
          </td>
        </tr>
      )}
    </>
  );
}

const Remark = ({ text }: { text: string }): VNode => (
  <p class="muted" style={`${MUTED};margin:12px 0 0`}>
    {text}
  </p>
);

function Part({ section: { heading, rows, remarks } }: { section: Section }): VNode {
  return (
    <>
      <h2
        class="text rule"
        style={`${TEXT};font-size:17px;margin:26px 0 0;padding-top:22px;border-top:1px solid #e6e8ee`}
      >
        {heading}
      </h2>
      {rows.length > 0 && (
        <Table>
          {rows.map((row) => (
            <Item row={row} />
          ))}
        </Table>
      )}
      {remarks.map((text) => (
        <Remark text={text} />
      ))}
    </>
  );
}

function Headline({ figures }: { figures: Figure[] }): VNode {
  return (
    <Table style="margin-top:24px">
      <tr>
        {figures.map(({ label, value, change }) => (
          <td
            class="muted"
            style={`${MUTED};width:${Math.floor(100 / figures.length)}%;padding-right:12px;vertical-align:top;white-space:nowrap`}
          >
            {label}
            <div class="text figure" style="color:#191d28;font-size:30px;line-height:38px;font-weight:700">
              {value}
            </div>
            {change}
          </td>
        ))}
      </tr>
    </Table>
  );
}

function Card({ outline, footer }: { outline: Outline; footer: string }): VNode {
  const { title, subtitle, figures, caption, notes, sections, dashboard } = outline;
  return (
    <td class="card" style={`${FONT};padding:32px 36px;background:#fff;border:1px solid #e6e8ee;border-radius:12px`}>
      <h1 class="text" style="margin:0;color:#191d28;font-size:23px;line-height:30px">
        {title}
      </h1>
      <p class="muted" style={`${MUTED};font-size:14px;margin:2px 0 0`}>
        {subtitle}
      </p>
      {notes.map((note) => (
        <p
          class="note"
          style={`${MUTED};margin:16px 0 0;padding:10px 14px;border-radius:8px;background:#fdf3dc;color:#8a4b08`}
        >
          {note}
        </p>
      ))}
      {figures.length > 0 && <Headline figures={figures} />}
      {figures.length > 0 ? (
        caption && <Remark text={caption} />
      ) : (
        <p class="text" style={`${TEXT};margin:20px 0 0`}>
          {caption}
        </p>
      )}
      {sections.map((section) => (
        <Part section={section} />
      ))}
      <p class="muted rule" style={`${MUTED};margin:26px 0 0;padding-top:18px;border-top:1px solid #e6e8ee`}>
        {dashboard && [<Linked span={{ text: 'Open in the dashboard', url: dashboard }} tone="accent" />, ' · ']}
        {footer}
      </p>
    </td>
  );
}

const raw = (html: string): { dangerouslySetInnerHTML: { __html: string } } => ({
  dangerouslySetInnerHTML: { __html: html },
});

export function toHtml(outline: Outline, footer = 'Made by hourbridge.'): string {
  const head = render(
    <head>
      <meta charset="utf-8" />
      <meta name="viewport" content="width=device-width, initial-scale=1" />
      <meta name="color-scheme" content="light dark" />
      <title>{outline.subject}</title>
      <style {...raw(SHEET)} />
    </head>,
  );
  const card = render(
    <Table style="max-width:620px;margin:0 auto;text-align:left">
      <tr>
        <Card outline={outline} footer={footer} />
      </tr>
    </Table>,
  );
  // Outlook ignores max-width, and is the only client that reads these comments.
  const framed = `<!--[if mso]><table role="presentation" width="620" align="center"><tr><td><![endif]-->${card}<!--[if mso]></td></tr></table><![endif]-->`;
  const body = render(
    <body style="margin:0;background:#f4f5f8">
      <Table>
        <tr>
          <td class="page" style="padding:28px 12px;background:#f4f5f8" {...raw(framed)} />
        </tr>
      </Table>
    </body>,
  );
  return `<!doctype html><html lang="en">${head}${body}</html>\n`;
}
