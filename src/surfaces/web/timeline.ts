import type { Bucket, TimeUnit } from '../../core/buckets.js';
import { groupBy, sumOf } from '../../core/collections.js';
import { compareText, plural } from '../../core/text.js';

/** More colours than this cannot be told apart. */
export const MAX_SERIES = 8;

export interface Series {
  /** Empty for the one series of a chart that is not split, which needs no legend. */
  name: string;
  /** Muted: the sum of the smaller series, or the time that belongs to none. */
  shade?: 'rest' | 'none';
}

/** A week goes by its name where the day that it starts on is not known. */
export type ColumnHead = Bucket | { week: string; isPartial: boolean };

/** `seconds` are in the order of the series. */
export type Column = ColumnHead & { seconds: number[] };

export interface Timeline {
  unit: TimeUnit;
  series: Series[];
  columns: Column[];
}

/** The time of one series in one bucket. */
export interface Cell {
  bucketKey: string;
  /** Two people may share a name. */
  seriesKey: string;
  /** Empty for time that belongs to no series. */
  seriesName: string;
  seconds: number;
}

/** Stacks the longest series first. `noneName` is for the time that belongs to no series, such as "No project". */
export function stackCells(
  cells: readonly Cell[],
  unit: TimeUnit,
  buckets: ReadonlyMap<string, ColumnHead>,
  noneName: string,
): Timeline {
  const secondsOf = (some: Cell[] = []): number => sumOf(some, (cell) => cell.seconds);
  const groups = [...groupBy(cells, (cell) => cell.seriesKey).values()]
    .map((own) => ({ name: own[0]?.seriesName ?? '', cells: own, seconds: secondsOf(own) }))
    .sort((a, b) => b.seconds - a.seconds || compareText(a.name, b.name));
  const named = groups.filter(({ name }) => name !== '');
  const rest = named.length > MAX_SERIES ? named.splice(MAX_SERIES - 1) : [];
  const stacked: (Series & { cells: Cell[] })[] = [
    ...named,
    { name: plural(rest.length, 'other'), shade: 'rest' as const, cells: rest.flatMap((group) => group.cells) },
    { name: noneName, shade: 'none' as const, cells: cells.filter(({ seriesName }) => seriesName === '') },
  ].filter((series) => series.cells.length > 0);

  const byBucket = stacked.map((series) => groupBy(series.cells, (cell) => cell.bucketKey));
  return {
    unit,
    series: stacked.map(({ name, shade }) => ({ name, shade })),
    columns: Array.from(buckets, ([key, head]) => ({
      ...head,
      seconds: byBucket.map((own) => secondsOf(own.get(key))),
    })),
  };
}
