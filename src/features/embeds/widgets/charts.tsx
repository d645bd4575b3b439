import { scaleLinear } from 'd3-scale';
import { arc, area } from 'd3-shape';
import type { VNode } from 'preact';
import { daysBetween, type Day } from '../../../core/days.js';
import { formatRoundHours } from '../../../core/format.js';
import { columnScale, hoursScale, labelStep, percent, roundCoordinate } from '../../../surfaces/web/scales.js';
import type { Series } from '../buckets.js';
import type { Row } from '../figures.js';
import type { Gauge } from './gauge.js';
import type { Palette } from './theme.js';
import { bucketText, rangeText, tickText } from './wording.js';

// Charts are laid out in percent of the <svg> around them, so that one drawing serves a fluid page and a fixed image.
// Their labels lie outside that box.

export const RING_SIZE = 88;
const MAX_LABELS = 7;

export const chartColours = ({ ink, muted, line, quiet, accent, tint, caution }: Palette): string =>
  `text{fill:${ink}}.muted,.tick{fill:${muted}}.grid{stroke:${line}}.bar{fill:${accent}}.tint{fill:${tint}}` +
  `.quiet{fill:${quiet}}.track{fill:${line}}.caution{fill:${caution}}.gap{fill:none;stroke:${caution};stroke-opacity:.6}` +
  `.trend{fill:none;stroke:${accent}}.goal{stroke:${muted}}`;

/** The bar behind a row's name. Rows that sum others have none to scale, since they would dwarf the rest. */
export function RowBar({ row, rows }: { row: Row; rows: Row[] }): VNode {
  const isNamed = ({ kind }: Row): boolean => kind === 'person' || kind === 'entity';
  const longest = Math.max(1, ...rows.filter(isNamed).map((each) => each.duration_seconds));
  if (!isNamed(row)) return <g />;
  return <rect class="tint" width={percent((100 * row.duration_seconds) / longest)} height="100%" rx="4" />;
}

export function Columns({ unit, buckets }: Series): VNode {
  const x = columnScale(buckets.length, { gap: buckets.length > 14 ? 0.22 : 0.3, maxWidth: 12 });
  const totals = buckets.map((bucket) => bucket.duration_hours);
  const y = hoursScale(totals, [100, 0], 3);
  const every = labelStep(unit, buckets.length, MAX_LABELS);

  return (
    <>
      {y.ticks(3).map((hours) => (
        <>
          <line class="grid" x2="100%" y1={percent(y(hours))} y2={percent(y(hours))} shape-rendering="crispEdges" />
          <text class="tick" x="-8" y={percent(y(hours))} dy="4" text-anchor="end">
            {formatRoundHours(hours)}
          </text>
        </>
      ))}
      {buckets.map((bucket, index) => {
        const place = { x: percent(x.middleOf(index) - x.barWidth / 2), width: percent(x.barWidth) };
        const height = bucket.duration_seconds > 0 ? Math.max(0.8, 100 - y(bucket.duration_hours)) : 0;
        const isMinor = buckets.length > MAX_LABELS && index % (2 * every) !== 0;
        const isAtEnd = x.middleOf(index) > 96;
        return (
          <g>
            <title>{`${rangeText(bucket)}: ${bucketText(bucket)}`}</title>
            {!bucket.complete && <rect class="gap" {...place} height="100%" rx="2" stroke-dasharray="2 3" />}
            {height > 0 && <rect class="bar" {...place} y={percent(100 - height)} height={percent(height)} rx="2" />}
            {index % every === 0 && (
              <text
                class={isMinor ? 'tick minor' : 'tick'}
                x={percent(isAtEnd ? 100 : x.middleOf(index))}
                y="100%"
                dy="17"
                text-anchor={isAtEnd ? 'end' : 'middle'}
              >
                {tickText(bucket.start_date, unit, buckets.length)}
              </text>
            )}
          </g>
        );
      })}
    </>
  );
}

/** The running total, up to today, climbing towards the estimate or the budget. */
export function BurnUp({ gauge: { steps, unit, goal, goalName }, today }: { gauge: Gauge; today: Day }): VNode {
  const [first, last] = [steps[0]?.start_date ?? today, steps.at(-1)?.end_date ?? today];
  const lastShown = steps.findLastIndex(
    (step, index) => step.start_date <= today || step.used !== (steps[index - 1]?.used ?? 0),
  );
  const points: [day: number, used: number][] = [[0, 0]];
  for (const step of steps.slice(0, lastShown + 1)) points.push([daysBetween(first, step.end_date) + 1, step.used]);
  const x = scaleLinear([0, daysBetween(first, last) + 1], [0, 100]);
  const y = scaleLinear([0, Math.max(steps.at(-1)?.used ?? 0, goal ?? 0) || 1], [100, 0]);
  const shape = area()
    .x(([day]) => roundCoordinate(x(day)))
    .y0(100)
    .y1(([, total]) => roundCoordinate(y(total)));

  return (
    <>
      <svg viewBox="0 0 100 100" preserveAspectRatio="none" overflow="visible">
        <path class="tint" d={shape(points) ?? undefined} />
        <path
          class="trend"
          d={shape.lineY1()(points) ?? undefined}
          stroke-width="2"
          stroke-linejoin="round"
          vector-effect="non-scaling-stroke"
        />
      </svg>
      <line class="grid" x2="100%" y1="100%" y2="100%" shape-rendering="crispEdges" />
      {goal !== null && (
        <>
          <line class="goal" x2="100%" y1={percent(y(goal))} y2={percent(y(goal))} stroke-dasharray="3 4" />
          <text class="tick" y={percent(y(goal))} dy="-5">
            {goalName}
          </text>
        </>
      )}
      <text class="tick" y="100%" dy="15">
        {tickText(first, unit, 1)}
      </text>
      <text class="tick" x="100%" y="100%" dy="15" text-anchor="end">
        {tickText(last, unit, 1)}
      </text>
    </>
  );
}

/** A square of `RING_SIZE`. */
export function Ring({ share, isWhole }: { share: number; isWhole: boolean }): VNode {
  const radius = RING_SIZE / 2;
  const upTo = (turns: number): string | undefined =>
    arc().cornerRadius(4)({
      innerRadius: radius - 8,
      outerRadius: radius,
      startAngle: 0,
      endAngle: 2 * Math.PI * Math.min(1, turns),
    }) ?? undefined;
  const label = share > 999 ? '>999%' : `${isWhole ? '' : '≥'}${share}%`;
  return (
    <g transform={`translate(${radius} ${radius})`}>
      <path class="track" d={upTo(1)} />
      {share > 0 && <path class={share > 100 ? 'caution' : 'bar'} d={upTo(share / 100)} />}
      <text dy="6" text-anchor="middle" font-size={label.length > 4 ? 15 : 18} font-weight="600">
        {label}
      </text>
    </g>
  );
}
