import type { Comparison } from '../../core/comparison.js';
import type { Range } from '../../core/days.js';
import { entityKey } from '../../core/entities.js';
import { isAllTime } from '../../core/periods.js';
import { findEntityInput, parseEntityInput } from '../../core/references.js';
import type { Wait } from '../../core/wait.js';
import { ALL_DAYS } from '../../store/days.js';
import { findEntity, saveEntity } from '../../store/entities.js';
import { subtreeOf } from '../../store/entity-tree.js';
import { rollUpMonths } from '../../store/month-totals.js';
import { findPersonIds } from '../../store/people.js';
import { withCatalog } from '../catalog/catalog.js';
import { LIMITED_VIEW, withHistory, type Freshness } from '../mirror/freshness.js';
import { fetchComparison, fetchRange, lookBack, type SelectContext } from './days.js';
import { needsChecking, type FilterQuery } from './filter-warnings.js';
import { entityWarnings, findTitled, guesses, resolvedIn } from './meanings.js';
import { withAmounts } from './money/freshness.js';
import { resolveUsers } from './people.js';
import { QUERIES } from './queries.js';
import { filtersIn, type SelectionInput } from './selection-input.js';
import type { Metadata } from './shapes.js';
import type { Selection } from './sql/selection.js';

export interface SelectOptions {
  wait: Wait;
  /** The id or email of the one person whose time the caller may see. */
  person?: string | undefined;
  /** False when the answer does not depend on entities, which spares Fibery and Todoist a visit. */
  showsEntities?: boolean;
  /** True when the answer also holds all-time figures. */
  looksBack?: boolean;
  /** True when the answer tells billable time from the rest. */
  showsBillable?: boolean;
  /** True when the reader did not write the question, so that only doubt about the data is worth a warning. */
  isPublished?: boolean | undefined;
}

export interface Selected {
  selection: Selection;
  freshness: Freshness & Pick<Metadata, 'resolved'>;
  /** The entity named by the `entity` filter, if it is known. */
  entityId: number | undefined;
  /** With `looksBack`, the days of the all-time figures. */
  history: Range | undefined;
  /** With `compare`, if there is a period before. */
  comparison: Comparison | undefined;
}

/** What cannot be a title, and so is not worth fetching the history for. */
const LIKE_A_KEY = /^\s*(fibery|todoist|https?):\S*\s*$/i;

const ENTITY_FILTERS = ['entity', 'database', 'type', 'project', 'state', 'done', 'matched', 'overhead'] as const;
const NO_PLANNER = 'Only Fibery or Todoist can tell what is done, and neither is set up.';

async function filterWarnings({ reader }: SelectContext, query: FilterQuery): Promise<string[]> {
  if (!needsChecking(query)) return [];
  const { warnings, unseen } = await reader.run(QUERIES.checkFilters, query);
  if (unseen.length === 0) return warnings;
  const selection = { ...query.selection, range: ALL_DAYS, userIds: query.visible };
  return [...(await reader.run(QUERIES.unknownNames, { selection, unseen })), ...warnings];
}

export async function select(context: SelectContext, input: SelectionInput, options: SelectOptions): Promise<Selected> {
  const { db, mirror, catalog, linker, reader, events } = context;
  const { wait, person, showsEntities = true, looksBack } = options;
  const read = LIKE_A_KEY.test(input.entity ?? '') ? parseEntityInput : findEntityInput;
  const entity = input.entity === undefined ? undefined : read(input.entity, linker.referenceOptions);
  const title = entity === null ? input.entity : undefined;
  // What will be refused anyway must cost no request.
  if (person !== undefined && findPersonIds(db, person).length > 0) resolveUsers(db, input.user_id, person);

  const days = await fetchRange(context, input, wait);
  const isHistory = isAllTime(input.period);
  const visible = resolveUsers(db, undefined, person);
  if (input.amounts)
    days.freshness = await withAmounts(
      context,
      days,
      { ...wait, leavesReserve: isHistory || wait.leavesReserve },
      { allowPartial: isHistory || input.allow_partial, visible },
    );
  const { range } = days;
  const { comparison, freshness } =
    input.compare === undefined
      ? { ...days, comparison: undefined }
      : await fetchComparison(context, input, days, wait);
  events.emit('cacheLookup', 'days', freshness.source !== 'api' && freshness.complete && !freshness.stale);
  const userIds = resolveUsers(db, input.user_id, person);

  // The entity that is asked about is looked up with the others, since it may turn out to be one of them.
  const canAsk = entity && !entity.workspace && catalog.planners.some(({ system }) => system === entity.system);
  const idsOf = async (): Promise<number[]> => [
    ...(await reader.run(QUERIES.entityIds, { selection: { range } })),
    ...(comparison ? await reader.run(QUERIES.entityIds, { selection: { range: comparison.previous } }) : []),
    ...(canAsk ? [saveEntity(db, entity)] : []),
  ];
  const usesEntities = showsEntities || ENTITY_FILTERS.some((filter) => input[filter] !== undefined);
  const state = usesEntities ? await catalog.refresh(idsOf, wait) : undefined;
  // Which work a title means must not depend on which days happen to be stored.
  const past = looksBack === true || title !== undefined ? await lookBack(context, wait) : undefined;
  if (past && looksBack && input.amounts && !isHistory)
    past.freshness = await withAmounts(
      context,
      past,
      { ...wait, leavesReserve: true },
      { allowPartial: true, visible },
    );
  linker.catchUp();
  if (usesEntities && !input.amounts) await rollUpMonths(db, range, context.closing);
  const row =
    past && title !== undefined
      ? await findTitled(context, title, past, range, visible)
      : entity
        ? findEntity(db, entityKey(entity))
        : undefined;

  const [own, ...below] = row ? subtreeOf(db, row.id).map(({ id }) => id) : [];
  const selection: Selection = {
    ...filtersIn(input),
    range,
    amounts: input.amounts,
    hidesOthers: person !== undefined,
    stamps: state?.stamps,
    userIds,
    entityIds: input.entity === undefined ? undefined : [own ?? [], input.include_descendants ? below : []].flat(),
  };
  const resolved = resolvedIn(db, input, userIds, title === undefined ? undefined : row);
  const hintsBelow = input.include_descendants === undefined;
  const checked = { selection, visible, previous: comparison?.previous, below: hintsBelow ? below : undefined };
  const warnings = [
    ...(state?.warnings ?? []),
    ...(mirror.source.filterWarnings?.(range, {
      ...input,
      billable: input.billable ?? (options.showsBillable || input.amounts ? true : undefined),
    }) ?? []),
    ...(entity ? entityWarnings(db, entityKey(entity), row, visible) : []),
    ...(input.done !== undefined && catalog.planners.length === 0 ? [NO_PLANNER] : []),
    ...(options.isPublished ? [] : [...guesses(input, resolved, entity), ...(await filterWarnings(context, checked))]),
  ];

  // A token that is not an admin's is sure of its owner's time only.
  const isOwners = userIds?.every((id) => id === mirror.roster.known()?.ownerId) ?? false;
  const complete = freshness.complete && (isOwners || !freshness.warnings.includes(LIMITED_VIEW));
  const judged = withCatalog({ ...freshness, complete }, { complete: true, stale: false, ...state, warnings });
  return {
    selection,
    freshness: {
      ...(past && (looksBack === true || !past.freshness.complete) ? withHistory(judged, past.freshness) : judged),
      ...(Object.keys(resolved).length > 0 && { resolved }),
    },
    entityId: row?.id,
    history: looksBack ? past?.range : undefined,
    comparison,
  };
}
