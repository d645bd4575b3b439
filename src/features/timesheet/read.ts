import type { TimeUnit } from '../../core/buckets.js';
import { addDays, earlierOf, laterOf, type Range } from '../../core/days.js';
import { plural } from '../../core/text.js';
import { withHistory, type Freshness } from '../../engine/mirror/freshness.js';
import type { PageQuery } from '../../engine/reports/cursor.js';
import type { SelectionInput } from '../../engine/reports/selection-input.js';
import type { Context } from '../../surfaces/operations/operation.js';
import { select } from '../../surfaces/operations/reporting.js';
import type { Built } from './build.js';
import { seedDemo } from './demo.js';
import { QUERIES } from './queries.js';

/** Nearly everyone has an entry this shortly before a period, which spares the search of the whole history. */
const LOOK_BACK_DAYS = 14;

export interface TimesheetInput extends SelectionInput, PageQuery {
  group_by?: TimeUnit | undefined;
}

/**
 * A gap counts only from a person's first entry on. That entry is looked for in the period, then just before it, then in
 * the whole history, and each of these is fetched first. So the answer does not depend on what happens to be stored.
 * A former member's last entry is looked for in the days since.
 */
export async function readTimesheet(
  input: TimesheetInput,
  context: Context,
): Promise<Built & { freshness: Freshness }> {
  const { services, wait } = context;
  const { mirror, reports, settings } = services;
  const { group_by: unit = 'day', limit, cursor } = input;
  const { selection, freshness: own } = await select(input, context, { showsEntities: false });
  const { range } = selection;
  const { account } = await mirror.roster.ensure(Infinity, wait);
  seedDemo(services);

  const { today, weekStart, timeZone } = mirror.knownCalendar();
  const { source } = mirror;
  const coverage = {
    missingDays: own.missing_days,
    span: source.span?.(),
    gaps: source.gaps ?? [],
    ownerId: account.ownerId,
    isAdmin: account.admin,
    timeZone,
  };
  const query = {
    selection,
    unit,
    today,
    weekStart,
    weeklyHours: settings.HOURBRIDGE_WEEKLY_HOURS,
    coverage,
    limit,
    cursor,
  };
  let searched = range;
  const buildWith = (other: Range, certain = { start: false, end: false }): Promise<Built> => {
    searched = { start: earlierOf(searched.start, other.start), end: laterOf(searched.end, other.end) };
    return reports.run(QUERIES.buildTimesheet, { ...query, searched, certain });
  };

  let [built, freshness]: [Built, Freshness] = [await buildWith(range), own];
  // The quota goes to the period's own days first.
  const looksFurther = (): boolean => built.undecided > 0 && own.missing_days.length === 0;
  const lookBack = addDays(range.start, -LOOK_BACK_DAYS);
  const before = {
    start: laterOf(lookBack, settings.HOURBRIDGE_HISTORY_START ?? lookBack),
    end: addDays(range.start, -1),
  };
  if (looksFurther() && built.lacksFirst && before.start <= before.end) {
    await mirror.ensure(before, { ...wait, leavesReserve: true }, { allowPartial: true });
    built = await buildWith(before);
  }
  if (looksFurther()) {
    const { lacksFirst } = built;
    const history = await mirror.history.ensure(wait, { start: lacksFirst ? undefined : earlierOf(range.end, today) });
    const { complete } = history.freshness;
    built = await buildWith(history.range, { start: complete && lacksFirst, end: complete });
    // An entry that was found settles the matter, however much of the history is still to come.
    if (built.undecided > 0 || complete) freshness = withHistory(own, history.freshness);
  }
  if (built.undecided === 0) return { ...built, freshness };

  const doubt = `More time may be missing: the first or last entry of ${plural(built.undecided, 'person', 'people')} is not known yet.`;
  return { ...built, freshness: { ...freshness, complete: false, warnings: [...freshness.warnings, doubt] } };
}
