import { scaleBand, scaleLinear, type ScaleLinear } from 'd3-scale';
import type { TimeUnit } from '../../core/buckets.js';

// Widths are in per cent, so that a chart fits any screen while its text keeps its size.

/** Whole weeks, quarters or years between labels read better than an even spread. */
const LABEL_STEPS: Record<TimeUnit, number[]> = {
  day: [1, 2, 7, 14, 28, 56],
  week: [1, 2, 4, 8, 13, 26, 52],
  month: [1, 3, 6, 12, 24],
};

export const roundCoordinate = (value: number): number => Math.round(value * 100) / 100;
export const percent = (value: number): string => `${roundCoordinate(value)}%`;

export interface ColumnScale {
  /** From the middle of one column to that of the next. */
  step: number;
  barWidth: number;
  middleOf(index: number): number;
}

/** `gap` is the share of a step that lies between bars. `maxWidth` keeps a lone bar from filling the chart. */
export function columnScale(count: number, { gap, maxWidth }: { gap: number; maxWidth: number }): ColumnScale {
  const x = scaleBand(Array(count).keys(), [0, 100])
    .paddingInner(gap)
    .paddingOuter(gap / 2);
  return {
    step: x.step(),
    barWidth: Math.min(x.bandwidth(), maxWidth),
    middleOf: (index) => (x(index) ?? 0) + x.bandwidth() / 2,
  };
}

/** From zero to a round number of hours, and to one hour at least. */
export function hoursScale(
  hours: readonly number[],
  span: [bottom: number, top: number],
  ticks: number,
): ScaleLinear<number, number> {
  return scaleLinear([0, Math.max(1, ...hours)], span).nice(ticks);
}

/** How many columns lie from one label to the next. */
export function labelStep(unit: TimeUnit, columns: number, maxLabels: number): number {
  return LABEL_STEPS[unit].find((step) => columns / step <= maxLabels) ?? Math.ceil(columns / maxLabels);
}
