import type { VNode } from 'preact';
import { ROW_HEIGHT } from '../addresses.js';
import { formatHours } from '../../../core/format.js';
import type { Row } from '../figures.js';
import type { ReadyView, View } from '../view.js';
import { BurnUp, chartColours, Columns, Ring, RING_SIZE, RowBar } from './charts.js';
import { gaugeOf, type Gauge } from './gauge.js';
import { fitText, isolateRtl, renderSvg, widthOf } from './svg.js';
import { themeCss, type Palette, type RenderedWidget, type Theme } from './theme.js';
import * as words from './wording.js';

const WIDTH = 600;
const MARGIN = 20;
const INNER = WIDTH - 2 * MARGIN;
const LINE = 18;
/** Without `system-ui`, which on Linux may be a font far wider than text is fitted for. */
const FONTS = "-apple-system,BlinkMacSystemFont,'Segoe UI',Roboto,Inter,'Helvetica Neue',Arial,sans-serif";

const colours = (palette: Palette): string =>
  `.card{fill:${palette.surface};stroke:${palette.line}}${chartColours(palette)}`;

/** A section of the image, drawn from its own top left corner. */
interface Section {
  height: number;
  content: VNode;
}

interface LabelProps {
  text: string;
  y: number;
  x?: number;
  size?: number;
  maxWidth?: number;
  tone?: 'muted' | 'caution' | undefined;
  bold?: boolean;
}

/** Cut to fit by estimate, and clipped too, in case the viewer's font is wider still. */
function Label({ text, x = 0, y, size = 12, maxWidth = INNER - x, tone, bold = false }: LabelProps): VNode {
  return (
    <svg x={x} y={y - 1.25 * size} width={maxWidth} height={1.75 * size}>
      <text y={1.25 * size} class={tone} font-size={size} font-weight={bold ? 600 : undefined}>
        {isolateRtl(fitText(text, bold ? size * 1.06 : size, maxWidth))}
      </text>
    </svg>
  );
}

function Total({ view, size, x, y }: { view: ReadyView; size: number; x: number; y: number }): VNode {
  return (
    <text x={x} y={y} font-size={size} font-weight="600" text-anchor={x === INNER ? 'end' : undefined}>
      {words.totalText(view)}
      <tspan class="muted" font-size={Math.max(13, size / 2)} font-weight="500">
        {words.unitText(view)}
      </tspan>
    </text>
  );
}

function header(view: View): Section {
  if (view.state !== 'ready') return { height: 32, content: <Label text={view.title} y={15} size={15} bold /> };
  const hasTotal = view.figure.widget !== 'total' && !gaugeOf(view);
  const maxWidth = hasTotal ? INNER - widthOf(words.totalText(view), 21) - 36 : INNER;
  const content = (
    <>
      <Label text={view.title} y={15} size={15} maxWidth={maxWidth} bold />
      {hasTotal && <Total view={view} size={20} x={INNER} y={15} />}
      <Label text={words.scopeText(view)} y={34} tone="muted" />
    </>
  );
  return { height: 50, content };
}

function placeholder(heading: string, detail?: string): Section {
  const content = (
    <g text-anchor="middle" font-size="14">
      <rect class="quiet" width={INNER} height="88" rx="8" />
      <text x={INNER / 2} y={detail ? 39 : 49} font-weight="500">
        {heading}
      </text>
      <text class="muted" x={INNER / 2} y="59">
        {detail}
      </text>
    </g>
  );
  return { height: 92, content };
}

function list(rows: Row[]): Section {
  const maxWidth = INNER - Math.max(...rows.map((row) => widthOf(formatHours(row.duration_seconds), 13))) - 14;
  const lines = rows.map((row, index) => {
    const tone = row.kind === 'others' || row.kind === 'unmatched' ? 'muted' : undefined;
    return (
      <g transform={`translate(0 ${index * ROW_HEIGHT})`}>
        <svg y="2" width={maxWidth} height={ROW_HEIGHT - 4}>
          <RowBar row={row} rows={rows} />
        </svg>
        <Label text={row.name} x={8} y={20} size={13} maxWidth={maxWidth - 16} tone={tone} />
        <text class={tone} x={INNER} y="20" font-size="13" text-anchor="end">
          {formatHours(row.duration_seconds)}
        </text>
      </g>
    );
  });
  return { height: rows.length * ROW_HEIGHT, content: <>{lines}</> };
}

function progress(view: ReadyView, gauge: Gauge): Section {
  const share = gauge.percent;
  const [x, chartX] = [share === null ? 0 : RING_SIZE + 16, 310];
  const lines = words.standingLines(view);
  const room = chartX - x - 12;
  // An amount can be far longer than any number of hours.
  const size = Math.min(28, Math.floor(room / widthOf(words.totalText(view) + words.unitText(view), 1)));
  const content = (
    <g transform="translate(0 8)">
      {share !== null && <Ring share={share} isWhole={gauge.isWhole} />}
      <Total view={view} size={size} x={x} y={34} />
      <Label text={words.goalText(gauge)} x={x} y={55} size={13} tone="muted" />
      {lines.map((line, index) => (
        <Label text={line} x={x} y={75 + index * LINE} size={13} maxWidth={room} />
      ))}
      <svg x={chartX} y="6" width={INNER - chartX} height="72" overflow="visible">
        <BurnUp gauge={gauge} today={view.today} />
      </svg>
    </g>
  );
  return { height: 104 + (lines.length - 1) * 8, content };
}

function body(view: ReadyView): Section {
  const [{ figure }, empty] = [view, words.emptyText(view)];
  const gauge = gaugeOf(view);
  if (gauge) return progress(view, gauge);
  if (figure.widget === 'total') {
    const content = (
      <>
        <Total view={view} size={48} x={0} y={44} />
        {empty && <Label text={empty} y={66} tone="muted" />}
      </>
    );
    return { height: empty ? 70 : 54, content };
  }
  if (empty) return placeholder(empty);
  if ('rows' in figure) return list(figure.rows);
  const content = (
    <svg x="50" y="10" width={INNER - 54} height="170" overflow="visible">
      {'buckets' in figure && <Columns {...figure} />}
    </svg>
  );
  return { height: 202, content };
}

function footer(view: ReadyView): Section {
  const notice = words.noticeText(view);
  const y = notice ? 22 + LINE : 22;
  const content = (
    <>
      {notice && <Label text={notice} y={22} tone="caution" />}
      <Label text={words.asOfText(view)} y={y} tone="muted" />
      {view.trust.source === 'demo' && (
        <>
          <rect class="tint" x={INNER - 48} y={y - 12} width="48" height="16" rx="8" />
          <text x={INNER - 24} y={y} font-size="11" font-weight="500" text-anchor="middle">
            Demo
          </text>
        </>
      )}
    </>
  );
  return { height: y + 2, content };
}

/** Brings its own background, so that it reads well on any page whatever the viewer's colour scheme. */
export function renderImage(view: View, theme: Theme): RenderedWidget {
  const sections =
    view.state === 'ready'
      ? [header(view), body(view), footer(view)]
      : [header(view), placeholder(words.PLACEHOLDERS[view.state].heading, words.PLACEHOLDERS[view.state].detail)];
  let bottom = 16;
  const placed = sections.map(({ height, content }) => (
    <g transform={`translate(${MARGIN} ${(bottom += height) - height})`}>{content}</g>
  ));
  const height = bottom + 16;
  const css = `text{font-family:${FONTS};font-variant-numeric:tabular-nums}.tick{font-size:11px}${themeCss(theme, colours)}`;
  return renderSvg({ width: WIDTH, height, title: view.title, description: words.describeView(view), css }, [
    <rect class="card" x="0.5" y="0.5" width={WIDTH - 1} height={height - 1} rx="12" />,
    placed,
  ]);
}
