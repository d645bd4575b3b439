import { isDeepStrictEqual } from 'node:util';
import { groupBy, sumOf } from '../../core/collections.js';
import { addDays, describeRange, eachDay, toRanges, type Range } from '../../core/days.js';
import { toDuration } from '../../core/durations.js';
import { formatRange } from '../../core/format.js';
import type { Wait } from '../../core/wait.js';
import type { Freshness } from '../../engine/mirror/freshness.js';
import type { AttentionQuestion, AttentionSections, DigestQuestion, DigestSection } from '../../surfaces/feature.js';
import type { Services } from '../../surfaces/operations/services.js';
import { compareClosings } from './compare.js';
import { FACETS } from './facets.js';
import { dependsOnEntities } from './scope.js';
import { toClosingShape, type Change } from './shapes.js';
import { closingsIn, type Closing } from './sql/closings.js';
import { readyDatabase } from './stored.js';
import { countChanges, nameOfClosing, signedClock } from './wording.js';

/** A quarter. Watching a closing costs quota, and each month brings another. */
const WATCHED_DAYS = 92;

const HEADING = 'Changed after closing';

/** What a closing's filters selected, whatever it was called at the time. */
function meaningOf({ scope: { plain, pinned } }: Closing): unknown {
  const ofFilter = ({ facet, excludes, names, named }: (typeof pinned)[number]): unknown => [
    [facet, excludes],
    FACETS[facet].isRenamable && named.length > 0 ? named.toSorted() : names,
  ];
  return [plain, pinned.map(ofFilter)];
}

/** Closing the same days with the same filters again settles the earlier closing's changes. */
function isSettledBy(closing: Closing, later: Closing): boolean {
  return (
    later.id > closing.id &&
    isDeepStrictEqual(later.range, closing.range) &&
    (isDeepStrictEqual(later.filters, closing.filters) || isDeepStrictEqual(meaningOf(later), meaningOf(closing)))
  );
}

/** A check renews a long range for a few requests, where reading it period by period would cost one for each page. */
async function renewTogether({ mirror }: Services, closings: Closing[], wait: Wait): Promise<void> {
  const days = [...new Set(closings.flatMap(({ range }) => eachDay(range)))].sort();
  for (const run of toRanges(days)) {
    if (!closings.some(({ range }) => isDeepStrictEqual(range, run)))
      await mirror.ensure(run, wait, { allowPartial: true });
  }
}

interface Watched {
  changed: { closing: Closing; changes: Change[] }[];
  /** One for each period, with a warning of our own in place of the days'. */
  freshness: Freshness[];
}

/** Which closings are compared depends on the range alone, and never on what happens to be stored. It reads no money. */
async function watch(services: Services, { start, end }: Range, wait: Wait): Promise<Watched> {
  const recent = closingsIn(await readyDatabase(services), { start: addDays(start, -WATCHED_DAYS), end });
  const watched = recent.filter((closing) => !recent.some((other) => isSettledBy(closing, other)));
  const found: Watched = { changed: [], freshness: [] };
  const sparing = { ...wait, leavesReserve: true, onProgress: undefined };
  await renewTogether(services, watched, sparing);
  for (const closings of groupBy(watched, ({ range }) => describeRange(range)).values()) {
    const { range } = closings[0] as Closing;
    const { differences, freshness } = await compareClosings(services, range, closings, {
      wait: sparing,
      amounts: false,
      showsEntities: closings.some(({ scope }) => dependsOnEntities(scope)),
    });
    const doubt = `Changes to the closed period ${formatRange(range)} may be missing. ${freshness.warnings.join(' ')}`;
    found.freshness.push({ ...freshness, warnings: freshness.complete && !freshness.stale ? [] : [doubt] });
    found.changed.push(...closings.map((closing, index) => ({ closing, changes: differences[index]?.changes ?? [] })));
  }
  return found;
}

function itemsOf({ changed }: Watched, userIds?: number[]): AttentionSections['sections'][number]['items'] {
  const isAsked = ({ before, after }: Change): boolean =>
    !userIds || [before, after].some((entry) => entry && userIds.includes(Number(entry.user.id)));
  return changed.flatMap(({ closing, changes: all }) => {
    const changes = all.filter(isAsked);
    if (changes.length === 0) return [];
    const seconds = sumOf(changes, (change) => change.difference_seconds);
    return {
      id: String(closing.id),
      name: nameOfClosing(toClosingShape(closing)),
      detail: `${countChanges(changes)} since closing ${closing.id} (${signedClock(seconds)})`,
      path: `/closings/${closing.id}`,
      ...toDuration(seconds),
    };
  });
}

export async function attentionSections(
  services: Services,
  { selection, wait }: AttentionQuestion,
): Promise<AttentionSections> {
  const watched = await watch(services, selection.range, wait);
  const advice = 'Undo the change in Toggl, or bill the difference and close the period again.';
  const items = itemsOf(watched, selection.userIds);
  return { sections: [{ name: 'changed_closings', heading: HEADING, advice, items }], freshness: watched.freshness };
}

export async function digestSections(services: Services, { range, wait }: DigestQuestion): Promise<DigestSection[]> {
  const watched = await watch(services, range, wait);
  const items = itemsOf(watched).map(({ name, detail, path }) => ({ name, detail, path }));
  const remarks = watched.freshness.flatMap(({ warnings }) => warnings);
  const complete = watched.freshness.every((one) => one.complete);
  const stale = watched.freshness.some((one) => one.stale);
  return items.length + remarks.length > 0 ? [{ heading: HEADING, items, remarks, complete, stale }] : [];
}
