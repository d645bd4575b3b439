import type { ReadyView, View } from '../view.js';
import { gaugeOf } from './gauge.js';
import { fitText, isolateRtl, renderSvg, widthOf } from './svg.js';
import type { RenderedWidget } from './theme.js';
import { PLACEHOLDERS, rangeText, totalText } from './wording.js';

const SIZE = 11;
const PADDING = 6;
const MAX_LABEL_WIDTH = 220;
/** White text is legible on each, and each stands out on a light page and on a dark one. */
const FILLS = { label: '#52525b', whole: '#4f46e5', doubtful: '#b45309', blank: '#71717a' };
/** As on other badges, so that they sit well in one row. */
const FONTS = "Verdana,'DejaVu Sans',sans-serif";
const CSS = `text{font-family:${FONTS};font-size:${SIZE}px;fill:#fff;text-rendering:geometricPrecision}`;

function valueOf(view: ReadyView): string {
  const { figure, trust, period, filtered } = view;
  const progress = figure.widget === 'entity' ? figure : undefined;
  const goal = gaugeOf(view)?.goalText;
  const parts = [
    `${totalText(view)} ${goal ? `of ${goal}` : 'h'}`,
    period?.replaceAll('-', ' ') ?? rangeText(trust),
    filtered && 'filtered',
    (!trust.complete || progress?.has_other_time) && 'partial',
    trust.stale && 'stale',
    trust.source === 'demo' && 'demo',
  ];
  return parts.filter(Boolean).join(' · ');
}

/** The widget's title and total, in the size and form usual in READMEs. */
export function renderBadge(view: View): RenderedWidget {
  const label = fitText(view.title, SIZE, MAX_LABEL_WIDTH);
  const value = view.state === 'ready' ? valueOf(view) : PLACEHOLDERS[view.state].short;
  const fill = view.state !== 'ready' ? FILLS.blank : view.trust.warnings.length > 0 ? FILLS.doubtful : FILLS.whole;
  const [left, right] = [Math.ceil(widthOf(label, SIZE)), Math.ceil(widthOf(value, SIZE))];
  const [split, width] = [left + 2 * PADDING, left + right + 4 * PADDING];
  // `textLength` makes any font take the room that was set aside.
  const fitted = { y: 14, lengthAdjust: 'spacingAndGlyphs' };
  return renderSvg({ width, height: 20, title: `${label}: ${value}`, description: view.title, css: CSS }, [
    <rect width={width} height="20" rx="4" fill={fill} />,
    <path d={`M4 0H${split}V20H4a4 4 0 0 1-4-4V4a4 4 0 0 1 4-4z`} fill={FILLS.label} />,
    <text x={PADDING} textLength={left} {...fitted}>
      {isolateRtl(label)}
    </text>,
    <text x={split + PADDING} textLength={right} {...fitted}>
      {value}
    </text>,
  ]);
}
