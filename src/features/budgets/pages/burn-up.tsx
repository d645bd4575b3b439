import { scaleLinear } from 'd3-scale';
import { area, line } from 'd3-shape';
import type { VNode } from 'preact';
import { addDays, daysBetween, earlierOf, laterOf, type Day, type Range } from '../../../core/days.js';
import { formatDay } from '../../../core/format.js';
import { monthsOf } from '../../../core/periods.js';
import { percent, roundCoordinate } from '../../../surfaces/web/scales.js';
import { valueOf, type Standing } from '../shapes.js';
import { balanceText, formatRound, outlookText, usedText } from '../wording.js';

const HEIGHT = 132;
const MIN_DAYS = 14;

type Point = [x: number, y: number];

/** The month, or from the first use to the run-out date. A far one is cut off, so that the past keeps half the width. */
function rangeOf({ per, counts_from: from, burn_up: days = [], runs_out_on: runsOut }: Standing, now: Day): Range {
  if (per === 'month') return monthsOf(now, 1);
  const start = earlierOf(from ?? days[0]?.day ?? now, now);
  const furthest = addDays(now, Math.max(MIN_DAYS, daysBetween(start, now)));
  return { start, end: runsOut ? earlierOf(runsOut, furthest) : now };
}

/** The running total, climbing towards the budget, and where the pace of the last four weeks takes it from `day`. */
export function BurnUp({ standing, day }: { standing: Standing; day: Day }): VNode {
  const { burn_up: days = [], budget, complete, entity } = standing;
  const [size, used] = [valueOf(budget), valueOf(standing.used)];
  const now = laterOf(day, days.at(-1)?.day ?? day);
  const range = rangeOf(standing, now);
  const length = daysBetween(range.start, range.end) + 1;
  const endOf = (one: Day): number => daysBetween(range.start, one) + 1;

  const daily = complete && !entity?.done && used < size ? valueOf(standing.weekly_pace) / 7 : 0;
  const ahead = daily > 0 ? Math.min(length - endOf(now), (size - used) / daily) : 0;
  const x = scaleLinear([0, length], [0, 100]);
  const y = scaleLinear([0, days.reduce((most, one) => Math.max(most, one.used), size)], [100, 0]).clamp(true);
  const place = ([at, value]: Point): Point => [roundCoordinate(x(at)), roundCoordinate(y(value))];

  // The line stays level over days without time.
  const steps = days.flatMap((one, index): Point[] => [
    [endOf(one.day) - 1, days[index - 1]?.used ?? 0],
    [endOf(one.day), one.used],
  ]);
  const last: Point = [endOf(now), used];
  const past = [[0, 0] as Point, ...steps, last].map(place);
  const forecast = [last, [endOf(now) + ahead, used + ahead * daily] as Point].map(place);
  const [nowX, nowY] = place(last);
  const label = [`${usedText(standing)} of ${formatRound(budget)}`, balanceText(standing), outlookText(standing)];
  return (
    <svg class="burn-up" height={HEIGHT} role="img" aria-label={`Burn-up chart: ${label.filter(Boolean).join(', ')}`}>
      <svg viewBox="0 0 100 100" preserveAspectRatio="none">
        <path
          class="filled"
          d={
            area()
              .y0(100)
              .y1(([, top]) => top)(past) ?? undefined
          }
        />
        <path class="used" d={line()(past) ?? undefined} />
        {ahead > 0 && <path class="forecast" d={line()(forecast) ?? undefined} />}
      </svg>
      <line class="axis" x2="100%" y1="100%" y2="100%" />
      <line class="limit" x2="100%" y1={percent(y(size))} y2={percent(y(size))} />
      <circle cx={percent(nowX)} cy={percent(nowY)} r="3.5" />
      <text y={percent(y(size))} dy="-6">
        {formatRound(budget)}
      </text>
      <text y="100%" dy="17">
        {formatDay(range.start)}
      </text>
      {range.end > range.start && (
        <text x="100%" y="100%" dy="17" text-anchor="end">
          {formatDay(range.end)}
        </text>
      )}
    </svg>
  );
}
