import type { VNode } from 'preact';
import type { Range } from '../../core/days.js';
import { formatCount, formatHours, formatRange, formatShare } from '../../core/format.js';
import { Figure } from '../../surfaces/web/controls.js';
import { getTimeReport } from '../reports/index.js';
import { timeByLink, type Report } from './report.js';

interface Figures {
  seconds: number;
  matchedSeconds: number;
  entities: number;
  /** Of people, or of days when the view is of one person. */
  count: number;
  complete: boolean;
}

export interface Headline {
  figures: Figures;
  counted: 'user' | 'day';
  /** Only when both sides are whole. */
  compared: { current: Figures; previous: Figures } | undefined;
}

export async function loadHeadline(report: Report, counted: Headline['counted']): Promise<Headline> {
  async function figuresOf(range?: Range): Promise<Figures> {
    const { data, metadata } = await report.ask(getTimeReport, { group_by: counted, limit: 1 }, range);
    const matched = await timeByLink(report, true, 1, range);
    return {
      seconds: data.totals.duration_seconds,
      matchedSeconds: matched.totals.duration_seconds,
      entities: matched.total_rows,
      count: data.total_rows,
      complete: metadata?.complete === true,
    };
  }

  const { comparison, freshness, range } = report;
  const figures = await figuresOf();
  if (!comparison || !freshness.complete || (freshness.stale && report.isFetching))
    return { figures, counted, compared: undefined };
  const current = comparison.current.end === range.end ? figures : await figuresOf(comparison.current);
  const previous = await figuresOf(comparison.previous);
  return { figures, counted, compared: previous.complete ? { current, previous } : undefined };
}

/** More hours or people are neither good nor bad, so a change has no colour unless `judged`. */
function Change({ by, unit, judged = false }: { by: number; unit: string; judged?: boolean }): VNode {
  const size = Math.round(Math.abs(by));
  if (size === 0) return <span class="change">{by === 0 ? 'no change' : 'steady'}</span>;
  return (
    <span class={`change ${judged ? (by > 0 ? 'good' : 'bad') : ''}`}>
      <span aria-hidden="true">{by > 0 ? '↑' : '↓'}</span>
      <span class="unseen">{by > 0 ? 'up' : 'down'}</span> {formatCount(size)}
      {unit}
    </span>
  );
}

/** Marks a figure from a range with missing days. */
export const soFar = ({ freshness }: Report, label: string): string => (freshness.complete ? label : `${label} so far`);

function captionOf({ comparison, range, freshness, isFetching, calendar }: Report, { compared }: Headline): string {
  if (freshness.history) return '';
  if (!freshness.complete)
    return `There is no comparison while ${freshness.missing_days.length > 0 ? 'days are' : 'time may be'} missing.`;
  if (!comparison)
    return range.start >= calendar.today ? 'No day has finished yet, so there is nothing to compare.' : '';
  const previous = formatRange(comparison.previous);
  if (!compared)
    return isFetching ? `Fetching ${previous} to compare with.` : `No comparison: ${previous} could not be fetched.`;
  if (compared.previous.seconds === 0) return `No comparison: ${previous} has no time.`;
  return comparison.current.end === range.end
    ? `Changes are against ${previous}.`
    : `Changes count finished days only: ${formatRange(comparison.current)} against ${previous}.`;
}

export function HeadlineFigures({ report, headline }: { report: Report; headline: Headline }): VNode {
  const { figures, counted } = headline;
  const { current, previous } = headline.compared?.previous.seconds ? headline.compared : {};
  const change = (
    measure: (now: Figures, before: Figures) => number,
    unit: string,
    judged?: boolean,
  ): VNode | undefined => current && previous && <Change by={measure(current, previous)} unit={unit} judged={judged} />;
  const share = ({ matchedSeconds, seconds }: Figures): number => (100 * matchedSeconds) / seconds;
  return (
    <div class="headline">
      <dl class="figures">
        <Figure label={soFar(report, 'Total hours')} value={formatHours(figures.seconds)}>
          {change((now, before) => 100 * (now.seconds / before.seconds - 1), '%')}
        </Figure>
        <Figure label={soFar(report, 'Matched')} value={formatShare(figures.matchedSeconds, figures.seconds)}>
          {Boolean(current?.seconds) && change((now, before) => share(now) - share(before), ' pt', true)}
        </Figure>
        <Figure label={soFar(report, counted === 'user' ? 'People' : 'Days worked')} value={formatCount(figures.count)}>
          {change((now, before) => now.count - before.count, '')}
        </Figure>
        <Figure label={soFar(report, 'Entities')} value={formatCount(figures.entities)}>
          {change((now, before) => now.entities - before.entities, '')}
        </Figure>
      </dl>
      <p class="hint">{captionOf(report, headline)}</p>
    </div>
  );
}
