import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { isEntityDimension, type Dimension } from '../../../core/dimensions.js';
import { formatCount, formatDay, formatHours } from '../../../core/format.js';
import { Ranking, type Rank, type RankingProps } from '../../../surfaces/web/ranking.js';
import { wordsFor } from './dimension-words.js';
import type { Label, Row } from './rows.js';

/** A chat has little room. */
const FIRST_ROWS = 10;

/** A ranking that shows its first rows until it is asked for the rest. */
export function ShortRanking({ ranks, ...props }: RankingProps): VNode {
  const [showsAll, setShowsAll] = useState(false);
  return (
    <section>
      <Ranking {...props} ranks={showsAll ? ranks : ranks.slice(0, FIRST_ROWS)} />
      {ranks.length > FIRST_ROWS && (
        <p class="more">
          <button type="button" class="button" onClick={() => setShowsAll(!showsAll)}>
            {showsAll ? 'Show fewer' : `Show ${formatCount(ranks.length - FIRST_ROWS)} more`}
          </button>
        </p>
      )}
    </section>
  );
}

function textOf({ dimension, name }: Label): string {
  if (name === '') return wordsFor(dimension).none;
  if (dimension === 'day') return formatDay(name, 'weekdayAndYear');
  return dimension === 'month' ? formatDay(`${name}-01`, 'month') : name;
}

/** Titles and descriptions are the longest texts, and so get the room of a row's name. */
function leadOf(labels: Label[]): Label | undefined {
  const isLong = ({ dimension }: Label): boolean =>
    dimension === 'description' || isEntityDimension(dimension as Dimension);
  return labels.findLast(isLong) ?? labels[0];
}

/** In a running period the two comparable figures share a cell, so that neither is read against the row's total. */
function comparedOf({
  previousSeconds: previous,
  finishedSeconds: finished,
}: Row): [column: string, text: string] | undefined {
  if (previous === undefined) return undefined;
  if (finished === undefined) return ['Before', formatHours(previous)];
  return ['Finished days', `${formatHours(previous)} → ${formatHours(finished)}`];
}

function rankOf(row: Row): Rank {
  const { labels, seconds } = row;
  const lead = leadOf(labels);
  const others = labels.filter((label) => label !== lead).map(textOf);
  const [column, compared] = comparedOf(row) ?? [];
  const cell = (
    <span>
      <span class="narrow-only">{column} </span>
      {compared}
    </span>
  );
  return {
    name: lead ? textOf(lead) : '',
    note: others.length > 0 ? others.join(' · ') : lead?.reference,
    seconds,
    cells: column ? [cell] : [],
  };
}

/** One bar for each row, with nothing added up, so it is right for any grouping and any part of the rows. */
export function RowList({ rows, whole, isComplete }: { rows: Row[]; whole: number; isComplete: boolean }): VNode {
  const [column] = (rows[0] && comparedOf(rows[0])) ?? [];
  return (
    <ShortRanking
      heading={wordsFor(leadOf(rows[0]?.labels ?? [])?.dimension ?? '').heading}
      ranks={rows.map(rankOf)}
      columns={column ? [column] : []}
      whole={whole}
      isComplete={isComplete}
    />
  );
}
