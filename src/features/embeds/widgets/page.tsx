import type { VNode } from 'preact';
import { render } from 'preact-render-to-string';
import { formatHours } from '../../../core/format.js';
import type { Series } from '../buckets.js';
import type { Row } from '../figures.js';
import type { ReadyView, View } from '../view.js';
import { BurnUp, Columns, Ring, RING_SIZE, RowBar } from './charts.js';
import { gaugeOf, type Gauge } from './gauge.js';
import { pageStyle } from './page-style.js';
import type { RenderedWidget, Theme } from './theme.js';
import * as words from './wording.js';

function Total({ view }: { view: ReadyView }): VNode {
  return (
    <p class="total">
      {words.totalText(view)}
      <small>{words.unitText(view)}</small>
    </p>
  );
}

function Placeholder({ heading, detail }: { heading: string; detail?: string }): VNode {
  return (
    <div class="middle blank">
      <b>{heading}</b>
      {detail && <p class="muted">{detail}</p>}
    </div>
  );
}

function Rows({ rows, subject }: { rows: Row[]; subject: string }): VNode {
  return (
    <table class="rows">
      <thead class="unseen">
        <tr>
          <th scope="col">{subject}</th>
          <th scope="col">Hours</th>
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr class={row.kind === 'others' || row.kind === 'unmatched' ? 'muted' : undefined}>
            <th scope="row">
              <svg aria-hidden="true">
                <RowBar row={row} rows={rows} />
              </svg>
              <span class="name" dir="auto" title={row.name}>
                {row.name}
              </span>
            </th>
            <td>{formatHours(row.duration_seconds)}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

/** What a chart shows, for screen readers. */
function SeriesTable({ unit, buckets }: Series): VNode {
  return (
    <div class="unseen">
      <table>
        <caption>Hours by {unit}</caption>
        {buckets.map((bucket) => (
          <tr>
            <th scope="row">{words.rangeText(bucket)}</th>
            <td>{words.bucketText(bucket)}</td>
          </tr>
        ))}
      </table>
    </div>
  );
}

function Progress({ view, gauge }: { view: ReadyView; gauge: Gauge }): VNode {
  const share = gauge.percent;
  const label = `${share}% of the ${gauge.goalName.toLowerCase()} is counted here`;
  return (
    <div class="progress">
      {share !== null && (
        <svg width={RING_SIZE} height={RING_SIZE} role="img" aria-label={label}>
          <Ring share={share} isWhole={gauge.isWhole} />
        </svg>
      )}
      <div class="facts">
        <Total view={view} />
        <p class="muted">{words.goalText(gauge)}</p>
        {words.standingLines(view).map((line) => (
          <p class={view.budgetWords && 'wraps'}>{line}</p>
        ))}
      </div>
      <div class="plot burn-up">
        <svg aria-hidden="true">
          <BurnUp gauge={gauge} today={view.today} />
        </svg>
      </div>
    </div>
  );
}

function Figure({ view }: { view: ReadyView }): VNode {
  const [{ figure }, empty] = [view, words.emptyText(view)];
  const gauge = gaugeOf(view);
  if (gauge) return <Progress view={view} gauge={gauge} />;
  if (figure.widget === 'total') {
    return (
      <div class="middle">
        <Total view={view} />
        {empty && <p class="scope muted">{empty}</p>}
      </div>
    );
  }
  if (empty) return <Placeholder heading={empty} />;
  if ('rows' in figure) return <Rows rows={figure.rows} subject={figure.widget === 'people' ? 'Person' : 'Work'} />;
  return (
    <div class="plot columns">
      <svg aria-hidden="true">{'buckets' in figure && <Columns {...figure} />}</svg>
    </div>
  );
}

function Widget({ view }: { view: View }): VNode {
  const heading = (
    <h1 title={view.title}>
      <bdi>{view.title}</bdi>
    </h1>
  );
  if (view.state !== 'ready') {
    return (
      <main>
        <header>{heading}</header>
        <Placeholder {...words.PLACEHOLDERS[view.state]} />
      </main>
    );
  }
  const [{ figure }, notice] = [view, words.noticeText(view)];
  return (
    <main>
      <header>
        {heading}
        {figure.widget !== 'total' && !gaugeOf(view) && <Total view={view} />}
        <p class="scope muted">{words.scopeText(view)}</p>
      </header>
      <Figure view={view} />
      {'buckets' in figure && <SeriesTable {...figure} />}
      <footer>
        {notice && <p class="notice">{notice}</p>}
        <p>{words.asOfText(view)}</p>
        {view.trust.source === 'demo' && <p class="demo">Demo</p>}
      </footer>
    </main>
  );
}

export interface PageOptions {
  theme: Theme;
  height: number;
  oembedUrl?: string | undefined;
}

export function renderPage(view: View, { theme, height, oembedUrl }: PageOptions): RenderedWidget {
  const css = pageStyle(theme, height);
  const page = (
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{view.title}</title>
        <meta property="og:title" content={view.title} />
        {oembedUrl && <link rel="alternate" type="application/json+oembed" href={oembedUrl} title={view.title} />}
        {/* Spares the browser a request for /favicon.ico, which needs a key. */}
        <link rel="icon" href="data:," />
        <style dangerouslySetInnerHTML={{ __html: css }} />
      </head>
      <body>
        <Widget view={view} />
      </body>
    </html>
  );
  return { text: `<!doctype html>${render(page)}`, css };
}
