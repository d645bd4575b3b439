import type { ComponentChildren, VNode } from 'preact';
import { formatClock } from '../../core/durations.js';
import { formatHours, formatShare } from '../../core/format.js';
import { percent } from './scales.js';

const MAX_INDENT = 4;

export const indentOf = (depth: number): string | undefined =>
  depth > 0 ? `indent-${Math.min(depth, MAX_INDENT)}` : undefined;

const classOf = (column = ''): string => `wide-only ${column.toLowerCase().replaceAll(' ', '-')}`;

/** Lies behind a row's name. `share` is from 0 to 1. */
export function Bar({ share }: { share: number }): VNode {
  return (
    <svg aria-hidden="true">
      <rect width={percent(100 * share)} height="100%" rx="5" />
    </svg>
  );
}

export function Hours({ seconds }: { seconds: number }): VNode {
  return (
    <td class="number hours" title={formatClock(seconds)}>
      {formatHours(seconds)}
    </td>
  );
}

export interface Rank {
  name: string;
  href?: string | undefined;
  seconds: number;
  /** After the name, in grey. */
  note?: string | undefined;
  /** Levels under the top of a tree. */
  depth?: number | undefined;
  /** One for each of the ranking's `columns`. On a narrow screen they go under the name. */
  cells?: ComponentChildren[];
}

export interface RankingProps {
  heading: string;
  ranks: Rank[];
  /** False while days are missing. */
  isComplete: boolean;
  columns?: string[];
  /** Adds each row's share of this many seconds. */
  whole?: number | undefined;
  tone?: 'warn';
}

/** A table whose rows are their own bar chart. */
export function Ranking({ heading, ranks, isComplete, columns = [], whole, tone }: RankingProps): VNode {
  if (ranks.length === 0) return <p class="hint none">{isComplete ? 'None' : 'None so far'}</p>;
  const longest = Math.max(1, ...ranks.map(({ seconds }) => seconds));
  return (
    <table class={`ranking ${tone ?? ''}`}>
      <thead>
        <tr>
          <th scope="col">{heading}</th>
          {columns.map((name) => (
            <th scope="col" class={classOf(name)}>
              {name}
            </th>
          ))}
          <th scope="col" class="number hours">
            {isComplete ? 'Hours' : 'So far'}
          </th>
          {whole !== undefined && (
            <th scope="col" class="number share">
              Share
            </th>
          )}
        </tr>
      </thead>
      <tbody>
        {ranks.map(({ name, href: target, seconds, note, depth = 0, cells = [] }) => (
          <tr>
            <th scope="row" class={indentOf(depth)}>
              <div class="ranked">
                <Bar share={seconds / longest} />
                {target ? (
                  <a class="clip" href={target} title={name}>
                    {name}
                  </a>
                ) : (
                  <span class="clip" title={name}>
                    {name}
                  </span>
                )}
                {note && <span class="note clip wide-only">{note}</span>}
              </div>
              {(note ?? cells.length > 0) && (
                <div class="narrow-only under">
                  {note && <span class="clip">{note}</span>}
                  {cells}
                </div>
              )}
            </th>
            {cells.map((cell, index) => (
              <td class={classOf(columns[index])}>{cell}</td>
            ))}
            <Hours seconds={seconds} />
            {whole !== undefined && <td class="number share">{formatShare(seconds, whole)}</td>}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
