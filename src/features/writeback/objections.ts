import { isRecent, type Clock } from '../../core/clock.js';
import type { Range } from '../../core/days.js';
import type { System } from '../../core/entities.js';
import { quoted } from '../../core/names.js';
import type { Catalog } from '../../engine/catalog/catalog.js';
import { unsureReferences } from '../../engine/catalog/handovers.js';
import { oddLabels } from '../../engine/catalog/labels.js';
import type { Database } from '../../store/database.js';
import { hasFormers, uncheckedEntities } from '../../store/entities.js';
import { changeOf, type Change, type Tally } from './target.js';

const REMEDY = 'Correct the entries in Toggl, assign them, or link that description with an exact rule.';

interface Facts {
  range: Range;
  /** What was looked up before this time does not count. */
  since: number;
}

/** Entities that have time by a description with a number in it, which any service's title would take from them. */
function linkedDespiteId(db: Database, range: Range): Set<number> {
  return new Set(
    db.column<number>(
      `SELECT DISTINCT e.entity_id FROM descriptions d JOIN entries e ON e.description_id = d.id
       WHERE d.has_id AND +e.day BETWEEN @start AND @end AND e.matched_by NOT IN ('title', 'hand')`,
      range,
    ),
  );
}

/** Holds back each total that could be wrong, and each entity that is not there. */
export function objectionsTo(
  { db, clock, catalog }: { db: Database; clock: Clock; catalog: Catalog },
  system: System,
  tallies: Tally[],
  { range, since }: Facts,
): (tally: Tally) => Change | undefined {
  const unchecked = uncheckedEntities(db, {
    ids: tallies.map(({ entity }) => entity.id),
    system,
    since,
    now: clock.now(),
  });
  const uncheckedIds = new Set(unchecked.map(({ id }) => id));
  const labels = system === 'fibery' ? oddLabels(db, range) : [];
  // A reference may turn out to mean any entity with its number, and an old Todoist id any task at all.
  const openNumbers = new Set([
    ...unchecked.flatMap((row) =>
      row.type === null || row.found !== 1 || row.merged_into !== null || hasFormers(db, row.id) ? row.public_id : [],
    ),
    ...labels.flatMap(({ checkedAt, publicId }) => (isRecent(checkedAt, since, clock.now()) ? [] : publicId)),
  ]);
  const anyMayBeShort =
    !catalog.hasTitlesSince(system, since) ||
    (system === 'todoist' && unchecked.some(({ public_id }) => /^\d+$/.test(public_id)));
  const mayLoseToTitle = catalog.planners.every((planner) => catalog.hasTitlesSince(planner.system, since))
    ? new Set()
    : linkedDespiteId(db, range);
  const mismatches = new Map(
    labels.flatMap((label) =>
      label.likelyKey ? [label.key, label.likelyKey].map((key) => [key, label] as const) : [],
    ),
  );

  const unsure = new Map(
    unsureReferences(db, range).flatMap((one) => [one.key, one.otherKey].map((key) => [key, one] as const)),
  );

  return (tally) => {
    const { id, key, public_id, found, ambiguous } = tally.entity;
    if (anyMayBeShort || uncheckedIds.has(id) || openNumbers.has(public_id) || mayLoseToTitle.has(id)) {
      return changeOf(tally, 'failed', 'A look-up failed, so the total could be short or too high. See the warning.');
    }
    if (!found) return changeOf(tally, 'skipped', ambiguous ? 'The reference is ambiguous.' : 'It was not found.');
    const mismatch = mismatches.get(key);
    const doubt = unsure.get(key);
    const reason = mismatch
      ? `${quoted(mismatch.label)} names ${mismatch.key}, but is the title of ${mismatch.likelyKey ?? ''}.`
      : doubt &&
        `${quoted(doubt.label)} was tracked while its database's name changed hands, and may mean ${doubt.key} or ${doubt.otherKey}.`;
    return reason ? changeOf(tally, 'skipped', `Held: ${reason} ${REMEDY}`) : undefined;
  };
}
