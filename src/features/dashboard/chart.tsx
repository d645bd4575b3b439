import { scaleBand, scaleLinear } from 'd3-scale';
import { stack } from 'd3-shape';
import type { VNode } from 'preact';
import { HOUR, SECOND } from '../../core/clock.js';
import { sumOf } from '../../core/collections.js';
import { formatCount, formatDay, formatHours, formatRange } from '../../core/format.js';
import type { Column, Series, Timeline, Unit } from './timeline.js';
import { asDates, hrefWith, STACKS, type Stack, type View } from '../../surfaces/web/view.js';

// Heights are in pixels and widths in per cent, so the chart fits any screen while its text keeps its size.
const [TOP, BOTTOM, HEIGHT] = [8, 232, 258];
const TICKS = 5;
const MAX_LABELS = 8;
/** Keeps the one bar of a single day from filling the card. */
const MAX_BAR_WIDTH = 8;
const SECONDS_PER_HOUR = HOUR / SECOND;

const round = (value: number): number => Math.round(value * 100) / 100;
const percent = (value: number): string => `${round(value)}%`;
const totalOf = ({ seconds }: Column): number => sumOf(seconds, (value) => value);
const colourOf = ({ shade }: Series, index: number): string => `series-${shade ?? index + 1}`;

function nameOf({ range }: Column, unit: Unit): string {
  return unit === 'day' ? formatDay(range.start, 'weekday') : formatRange(range);
}

function describeTotal(column: Column): string {
  const total = totalOf(column);
  return !column.isPartial ? formatHours(total) : total > 0 ? `${formatHours(total)} so far` : 'not fetched';
}

function Plot({ view, timeline: { unit, series, columns } }: { view: View; timeline: Timeline }): VNode {
  const layers = stack<Column, number>()
    .keys(series.keys())
    .value((column, index) => (column.seconds[index] ?? 0) / SECONDS_PER_HOUR)(columns);
  const highest = Math.max(1, ...columns.map((column) => totalOf(column) / SECONDS_PER_HOUR));
  const y = scaleLinear([0, highest], [BOTTOM, TOP]).nice(TICKS);
  const x = scaleBand(columns.keys(), [0, 100]);
  const width = Math.min(x.bandwidth() * 0.72, MAX_BAR_WIDTH);

  const isWeek = unit === 'day' && columns.length <= 7;
  const step =
    unit === 'day' && columns.length > 24
      ? 7 * Math.ceil(columns.length / 7 / MAX_LABELS)
      : Math.ceil(columns.length / MAX_LABELS);
  const labelStyle = unit === 'month' ? 'month' : isWeek ? 'weekdayOnly' : 'short';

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
        const left = x(at) ?? 0;
        const middle = left + x.bandwidth() / 2;
        const band = { x: percent(left), width: percent(x.bandwidth()), y: TOP, height: BOTTOM - TOP };
        return (
          <a class="column" href={hrefWith(view, asDates(column.range))} tabindex={-1}>
            <title>{`${nameOf(column, unit)}: ${describeTotal(column)}`}</title>
            <rect class="band" {...band} />
            {column.isPartial && <rect fill="url(#hatch)" {...band} />}
            {series.map((one, index) => {
              const [from = 0, to = 0] = layers[index]?.[at] ?? [];
              const size = { y: round(y(to)), height: round(y(from) - y(to)), width: percent(width) };
              return to > from && <rect class={colourOf(one, index)} x={percent(middle - width / 2)} {...size} />;
            })}
            {at % step === 0 && (
              <text
                class={at % (2 * step) === 0 ? undefined : 'spare'}
                x={percent(middle)}
                y={HEIGHT - 6}
                text-anchor="middle"
              >
                {formatDay(column.range.start, labelStyle)}
              </text>
            )}
          </a>
        );
      })}
    </svg>
  );
}

function Table({ view, timeline: { unit, series, columns } }: { view: View; timeline: Timeline }): VNode {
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
            {series.map(({ name }) => (
              <th scope="col" class="number" title={name}>
                {name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {columns.map((column) => (
            <tr>
              <th scope="row">
                <a href={hrefWith(view, asDates(column.range))}>{nameOf(column, unit)}</a>
              </th>
              <td class="number total">{describeTotal(column)}</td>
              {column.seconds.map((seconds) => (
                <td class="number">{seconds > 0 ? formatHours(seconds) : '–'}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export function Chart({ view, timeline }: { view: View; timeline: Timeline }): VNode {
  const { unit, by, series, columns } = timeline;
  return (
    <div class="chart">
      <header class="card-head">
        <h2>Hours per {unit}</h2>
        <nav class="tabs" aria-label="Stack the chart by">
          {Object.entries(STACKS).map(([name, label]) => (
            <a href={hrefWith(view, { by: name as Stack })} aria-current={name === by ? 'true' : undefined}>
              {label}
            </a>
          ))}
        </nav>
      </header>
      <Plot view={view} timeline={timeline} />
      <ul class="legend" aria-label="Legend">
        {series.map((one, index) => (
          <li class={colourOf(one, index)} title={one.name}>
            <span class="clip">{one.name}</span>
          </li>
        ))}
        {columns.some(({ isPartial }) => isPartial) && <li class="series-missing">Not fetched</li>}
      </ul>
      <details class="reveal">
        <summary>Show as a table</summary>
        <Table view={view} timeline={timeline} />
      </details>
    </div>
  );
}
