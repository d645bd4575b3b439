import { stack } from 'd3-shape';
import type { ComponentChildren, VNode } from 'preact';
import type { TimeUnit } from '../../core/buckets.js';
import { HOUR, SECOND } from '../../core/clock.js';
import { sumOf } from '../../core/collections.js';
import type { Range } from '../../core/days.js';
import { formatCount, formatDay, formatHours, formatRange } from '../../core/format.js';
import { columnScale, hoursScale, labelStep, percent, roundCoordinate } from './scales.js';
import type { Column, Series, Timeline } from './timeline.js';

/** In pixels. */
const [TOP, BOTTOM, HEIGHT] = [8, 232, 258];
const TICKS = 5;
const MAX_LABELS = 8;
const BARS = { gap: 0.28, maxWidth: 8 };
const SECONDS_PER_HOUR = HOUR / SECOND;

interface ChartProps {
  timeline: Timeline;
  /** Makes each column a link. */
  hrefOf?: ((range: Range) => string) | undefined;
}

const totalOf = ({ seconds }: Column): number => sumOf(seconds, (value) => value);
const colourOf = ({ shade }: Series, index: number): string => `series-${shade ?? index + 1}`;
const isSplit = (series: Series[]): boolean => series.some(({ name }) => name !== '');
const linkOf = (column: Column, hrefOf: ChartProps['hrefOf']): string | undefined =>
  'range' in column ? hrefOf?.(column.range) : undefined;

function nameOf(column: Column, unit: TimeUnit): string {
  if ('week' in column) return column.week;
  return unit === 'day' ? formatDay(column.range.start, 'weekday') : formatRange(column.range);
}

function labelOf(column: Column, { unit, columns }: Timeline): string {
  if ('week' in column) return column.week.slice('2026-'.length);
  const isWeek = unit === 'day' && columns.length <= 7;
  return formatDay(column.range.start, unit === 'month' ? 'month' : isWeek ? 'weekdayAndDate' : 'short');
}

function describeTotal(column: Column): string {
  const total = totalOf(column);
  return !column.isPartial ? formatHours(total) : total > 0 ? `${formatHours(total)} so far` : 'not fetched';
}

function Plot({ timeline, hrefOf }: ChartProps): VNode {
  const { unit, series, columns } = timeline;
  const layers = stack<Column, number>()
    .keys(series.keys())
    .value((column, index) => (column.seconds[index] ?? 0) / SECONDS_PER_HOUR)(columns);
  const totals = columns.map((column) => totalOf(column) / SECONDS_PER_HOUR);
  const y = hoursScale(totals, [BOTTOM, TOP], TICKS);
  const x = columnScale(columns.length, BARS);
  const step = labelStep(unit, columns.length, MAX_LABELS);

  return (
    <svg class="plot" height={HEIGHT} aria-hidden="true">
      <pattern id="hatch" width="7" height="7" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">
        <line x1="1" x2="1" y2="7" />
      </pattern>
      {y.ticks(TICKS).map((hours) => (
        <g transform={`translate(0 ${Math.round(y(hours)) + 0.5})`}>
          <line x2="100%" />
          <text x="-8" dy="0.32em" text-anchor="end">
            {formatCount(hours)}
          </text>
        </g>
      ))}
      {columns.map((column, at) => {
        const middle = x.middleOf(at);
        const band = { x: percent(middle - x.step / 2), width: percent(x.step), y: TOP, height: BOTTOM - TOP };
        const bar = { x: percent(middle - x.barWidth / 2), width: percent(x.barWidth) };
        return (
          <a class="column" href={linkOf(column, hrefOf)} tabindex={-1}>
            <title>{`${nameOf(column, unit)}: ${describeTotal(column)}`}</title>
            <rect class="band" {...band} />
            {column.isPartial && <rect fill="url(#hatch)" {...band} />}
            {series.map((one, index) => {
              const [from = 0, to = 0] = layers[index]?.[at] ?? [];
              const size = { y: roundCoordinate(y(to)), height: roundCoordinate(y(from) - y(to)) };
              return to > from && <rect class={colourOf(one, index)} {...bar} {...size} />;
            })}
            {at % step === 0 && (
              <text
                class={at % (2 * step) === 0 ? undefined : 'spare'}
                x={percent(middle)}
                y={HEIGHT - 6}
                text-anchor="middle"
              >
                {labelOf(column, timeline)}
              </text>
            )}
          </a>
        );
      })}
    </svg>
  );
}

function Table({ timeline: { unit, series, columns }, hrefOf }: ChartProps): VNode {
  return (
    <div class="scroller" tabindex={0} role="region" aria-label={`Hours per ${unit} as a table`}>
      <table>
        <thead>
          <tr>
            <th scope="col" class="capital">
              {unit}
            </th>
            <th scope="col" class="number">
              Total
            </th>
            {isSplit(series) &&
              series.map(({ name }) => (
                <th scope="col" class="number" title={name}>
                  {name}
                </th>
              ))}
          </tr>
        </thead>
        <tbody>
          {columns.map((column) => {
            const [name, href] = [nameOf(column, unit), linkOf(column, hrefOf)];
            return (
              <tr>
                <th scope="row">{href ? <a href={href}>{name}</a> : name}</th>
                <td class="number total">{describeTotal(column)}</td>
                {isSplit(series) &&
                  column.seconds.map((seconds) => <td class="number">{seconds > 0 ? formatHours(seconds) : '–'}</td>)}
              </tr>
            );
          })}
        </tbody>
      </table>
    </div>
  );
}

/** Stacked columns, with a legend and the same figures as a table. `children` go beside the heading. */
export function TimelineChart({ timeline, hrefOf, children }: ChartProps & { children?: ComponentChildren }): VNode {
  const { unit, series, columns } = timeline;
  return (
    <div class="chart">
      <header class="card-head">
        <h2>Hours per {unit}</h2>
        {children}
      </header>
      <Plot timeline={timeline} hrefOf={hrefOf} />
      <ul class="legend" aria-label="Legend">
        {isSplit(series) &&
          series.map((one, index) => (
            <li class={colourOf(one, index)} title={one.name}>
              <span class="clip">{one.name}</span>
            </li>
          ))}
        {columns.some(({ isPartial }) => isPartial) && <li class="series-missing">Not fetched</li>}
      </ul>
      <details class="reveal">
        <summary>Show as a table</summary>
        <Table timeline={timeline} hrefOf={hrefOf} />
      </details>
    </div>
  );
}
