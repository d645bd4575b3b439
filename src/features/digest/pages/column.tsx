import type { ComponentChildren, VNode } from 'preact';
import type { Row, Section, Span } from '../sections.js';
import { Card } from '../../../surfaces/web/controls.js';

function Spans({ spans }: { spans: Span[] }): VNode {
  return (
    <>
      {spans.map(({ text, url }) =>
        url ? (
          <a href={url} rel="noreferrer">
            {text}
          </a>
        ) : (
          text
        ),
      )}
    </>
  );
}

function Bars({ heading, rows }: { heading: string; rows: Row[] }): VNode {
  return (
    <table class="ranking" aria-label={heading}>
      {rows.map(({ name, hours, bar = 0, detail }) => (
        <tbody>
          <tr>
            <th scope="row">
              <div class="ranked">
                <svg aria-hidden="true">
                  <rect width={`${(100 * bar).toFixed(1)}%`} height="100%" rx="5" />
                </svg>
                <span class="clip" title={name.text}>
                  <Spans spans={[name]} />
                </span>
              </div>
            </th>
            <td class="number hours">{hours}</td>
          </tr>
          {detail.length > 0 && (
            <tr>
              <td colSpan={2}>
                <p class="under">
                  <span class="clip">
                    <Spans spans={detail} />
                  </span>
                </p>
              </td>
            </tr>
          )}
        </tbody>
      ))}
    </table>
  );
}

function List({ rows }: { rows: Row[] }): VNode {
  return (
    <ul class="items">
      {rows.map(({ name, hours, detail }) => (
        <li>
          <div>
            <p>
              <Spans spans={[name]} />
            </p>
            <p class="hint">
              <Spans spans={detail} />
            </p>
          </div>
          {hours && <span class="number">{hours}</span>}
        </li>
      ))}
    </ul>
  );
}

/** The outer element keeps the cards from stretching to the height of the other column. */
export function Column({ sections, children }: { sections: Section[]; children?: ComponentChildren }): VNode | null {
  if (sections.length === 0 && !children) return null;
  return (
    <div>
      <div class="stack">
        {sections.map(({ heading, rows, remarks }) => (
          <Card title={heading}>
            <div class="stack">
              {rows[0] &&
                (rows.every(({ bar }) => bar === undefined) ? (
                  <List rows={rows} />
                ) : (
                  <Bars heading={heading} rows={rows} />
                ))}
              {remarks.map((remark) => (
                <p class="hint">{remark}</p>
              ))}
            </div>
          </Card>
        ))}
        {children}
      </div>
    </div>
  );
}
