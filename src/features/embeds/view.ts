import { lengthOf, type Day } from '../../core/days.js';
import type { Duration } from '../../core/durations.js';
import { plural } from '../../core/text.js';
import type { Metadata } from '../../engine/reports/shapes.js';
import type { BudgetWords } from './budget.js';
import type { EmbedQuery } from './embed.js';
import type { Figure } from './figures.js';

/** A widget that has numbers. This is all that a page, an image or a badge is ever given. */
export interface ReadyView {
  state: 'ready';
  title: string;
  /** For a period that moves with the calendar. */
  period: string | null;
  today: Day;
  /** That there are filters, never which. */
  filtered: boolean;
  /** More days are on their way. */
  loading: boolean;
  /** Undefined for a budget in money. */
  totals: Duration | undefined;
  figure: Figure;
  budgetWords?: BudgetWords | undefined;
  trust: Trust;
}

export interface BlankView {
  state: 'loading' | 'unavailable' | 'gone';
  title: string;
}

export type View = ReadyView | BlankView;

/** A report's metadata, with warnings of our own wording. `complete` is false whenever the total may be short. */
export type Trust = Omit<Metadata, 'entries_fetched' | 'history'>;

export function trustOf(metadata: Metadata, loading: boolean): Trust {
  const { source, start_date, end_date, fetched_at, complete, stale, missing_days, warnings } = metadata;
  // Missing and expired days give one warning each. Any other, such as a token that sees only part of the team or a
  // planner that cannot say what belongs to what, may mean a short total too.
  const isInDoubt = warnings.length > Number(!complete) + Number(stale);
  const days = plural(lengthOf({ start: start_date, end: end_date }), 'day');
  const notices = [
    missing_days.length > 0 &&
      `${missing_days.length.toLocaleString('en-US')} of ${days} ${loading ? 'still loading' : 'missing'}.`,
    missing_days.length === 0 && (isInDoubt || !complete) && 'Some time may be missing.',
    stale && 'May be out of date.',
  ];
  return {
    // Whether this very view made the fetch is of no use to a viewer, and would change the ETag.
    source: source === 'api' ? 'cache' : source,
    start_date,
    end_date,
    fetched_at,
    complete: complete && !isInDoubt,
    stale,
    missing_days,
    warnings: notices.filter((notice) => notice !== false),
  };
}

export function isFiltered(query: EmbedQuery, showsEntity: boolean): boolean {
  const { period, start_date, end_date, include_descendants, entity, budget, amounts, ...filters } = query;
  return Object.keys(filters).length > 0 || (entity !== undefined && !showsEntity);
}

export function movingPeriodOf({ period }: EmbedQuery): string | null {
  const name = period?.trim().toLowerCase();
  return name && /^[a-z]/.test(name) ? name : null;
}
