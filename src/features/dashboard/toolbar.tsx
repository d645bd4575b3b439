import type { ComponentChildren, VNode } from 'preact';
import { isDay } from '../../core/days.js';
import { formatRange, nameOfPeriod } from '../../core/format.js';
import { isAllTime, shiftRange } from '../../core/periods.js';
import { linksFor } from '../../surfaces/feature.js';
import { HiddenFields, Icon, Menu } from '../../surfaces/web/controls.js';
import { asDates, changed, href, hrefWith, NO_RANGE } from '../../surfaces/web/view.js';
import { DOWNLOADS, type DownloadLink } from './downloads.js';
import { FilterChips, FilterMenu } from './filter-menu.js';
import { MoneyToggle } from './money/toggle.js';
import type { Report } from './report.js';

const PERIODS = [
  ...['today', 'yesterday'],
  ...['week', 'month', 'quarter', 'year'].flatMap((unit) => [`this-${unit}`, `last-${unit}`]),
  ...[7, 30].map((days) => `last-${days}-days`),
  'all-time',
];

function Step({ report, direction }: { report: Report; direction: -1 | 1 }): VNode {
  const name = direction < 0 ? 'previous' : 'next';
  const range = shiftRange(report.range, direction);
  const isUseless =
    isAllTime(report.view.selection.period) ||
    !isDay(range.start) ||
    !isDay(range.end) ||
    (direction > 0 && range.start > report.calendar.today);
  return isUseless ? (
    <span class="button off">
      <Icon name={name} />
    </span>
  ) : (
    <a
      class="button"
      href={hrefWith(report.view, asDates(range))}
      aria-label={direction < 0 ? 'Previous period' : 'Next period'}
    >
      <Icon name={name} />
    </a>
  );
}

function PeriodPicker({ report }: { report: Report }): VNode {
  const { view, range, freshness } = report;
  const usesDefault = view.params.start_date === undefined && freshness.source !== 'file';
  const current = view.params.period ?? (usesDefault ? 'this-week' : undefined);
  return (
    <div class="joined" role="group" aria-label="Period">
      <Step report={report} direction={-1} />
      <Menu label={[<Icon name="calendar" />, <span class="clip">{nameOfPeriod(current) ?? formatRange(range)}</span>]}>
        <div class="options pairs">
          {PERIODS.map((period) => (
            <a href={hrefWith(view, { ...NO_RANGE, period })} aria-current={period === current ? 'true' : undefined}>
              {nameOfPeriod(period)}
            </a>
          ))}
        </div>
        <form class="fields" action={view.path}>
          <HiddenFields params={changed(view, NO_RANGE)} />
          <label class="field">
            From
            <input type="date" name="start_date" value={range.start} required />
          </label>
          <label class="field">
            To
            <input type="date" name="end_date" value={range.end} required />
          </label>
          <button class="button">Show these dates</button>
        </form>
      </Menu>
      <Step report={report} direction={1} />
    </div>
  );
}

interface ToolbarProps {
  report: Report;
  downloads?: DownloadLink[] | undefined;
  hasMoney?: boolean | undefined;
  /** The page's heading. */
  children: ComponentChildren;
}

export function Toolbar({ report, downloads = [], hasMoney, children }: ToolbarProps): VNode {
  const { view, range, caller } = report;
  return (
    <>
      <div class="toolbar">
        <div class="heading">{children}</div>
        <div class="tools">
          <PeriodPicker report={report} />
          <FilterMenu report={report} />
          {hasMoney && caller.seesMoney && <MoneyToggle report={report} />}
          <Menu label={[<Icon name="download" />, <span class="roomy">Download</span>]}>
            <div class="options">
              {[...downloads, ...DOWNLOADS].map(({ path, label }) => (
                <a href={href(path, { ...view.selection, ...asDates(range), amounts: report.money && true })}>
                  {label}
                </a>
              ))}
            </div>
          </Menu>
          {linksFor(report.context.services.features, 'toolbar', caller).map(({ path, label }) => (
            <a class="button" href={href(path, view.selection)}>
              <Icon name="share" />
              <span class="roomy">{label}</span>
            </a>
          ))}
        </div>
      </div>
      <FilterChips report={report} />
    </>
  );
}
