import { comparisonFor, type Comparison } from '../../core/comparison.js';
import { describeRange, spanOfDays, type Range } from '../../core/days.js';
import { entityKey, type System } from '../../core/entities.js';
import { AppError } from '../../core/errors.js';
import { checkRangeInput, isAllTime, type RangeInput } from '../../core/periods.js';
import { findEntityInput, parseEntityInput } from '../../core/references.js';
import type { Runtime } from '../../core/runtime.js';
import type { Wait } from '../../core/wait.js';
import type { Database } from '../../store/database.js';
import { ALL_DAYS } from '../../store/days.js';
import { findEntity, saveEntity, type EntityRow } from '../../store/entities.js';
import { subtreeOf } from '../../store/entity-tree.js';
import { findPersonIds, peopleById } from '../../store/people.js';
import { withCatalog, type Catalog } from '../catalog/catalog.js';
import type { Linker } from '../catalog/linker.js';
import { LIMITED_VIEW, withHistory, type Freshness } from '../mirror/freshness.js';
import type { Mirror } from '../mirror/mirror.js';
import { needsChecking, type FilterQuery } from './filter-warnings.js';
import { resolveUsers } from './people.js';
import { QUERIES } from './queries.js';
import type { Reader } from './reader.js';
import { toUser, type Metadata } from './shapes.js';
import { entitiesWithTime } from './sql/all-time.js';
import { hasEntries, type Selection } from './sql/selection.js';

/** A range and filters, as callers write them. */
export interface SelectionInput extends RangeInput {
  user_id?: string | undefined;
  entity?: string | undefined;
  include_descendants?: boolean | undefined;
  database?: string | undefined;
  type?: string | undefined;
  project?: string | undefined;
  toggl_project?: string | undefined;
  toggl_task?: string | undefined;
  client?: string | undefined;
  tag?: string | undefined;
  state?: string | undefined;
  done?: boolean | undefined;
  exclude_toggl_project?: string | undefined;
  exclude_client?: string | undefined;
  exclude_tag?: string | undefined;
  billable?: boolean | undefined;
  matched?: boolean | undefined;
  search?: string | undefined;
  compare?: 'previous' | undefined;
  allow_partial?: boolean | undefined;
}

export interface SelectOptions {
  wait: Wait;
  /** The id or email of the one person whose time the caller may see. */
  person?: string | undefined;
  /** False when the answer does not depend on entities, which spares Fibery and Todoist a visit. */
  showsEntities?: boolean;
  /** True when the answer also holds all-time figures. */
  looksBack?: boolean;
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

export interface SelectContext extends Runtime {
  db: Database;
  mirror: Mirror;
  catalog: Catalog;
  linker: Linker;
  reader: Reader;
}

export interface Days {
  range: Range;
  freshness: Freshness;
}

/** What cannot be a title, and so is not worth fetching the history for. */
const LIKE_A_KEY = /^\s*(fibery|todoist|https?):\S*\s*$/i;

const ENTITY_FILTERS = ['entity', 'database', 'type', 'project', 'state', 'done', 'matched'] as const;
const NO_PLANNER = 'Only Fibery or Todoist can tell what is done, and neither is set up.';

export async function lookBack(context: SelectContext, wait: Wait, system?: System): Promise<Days> {
  const { db, mirror, catalog, reader } = context;
  const { range, freshness } = await mirror.history.ensure(wait);
  // A child that was worked on long ago counts towards its parent too.
  const state = await catalog.refresh(() => reader.read(() => entitiesWithTime(db, range, system)), wait);
  return { range, freshness: withCatalog(freshness, state) };
}

async function fetchRange({ mirror }: SelectContext, input: SelectionInput, wait: Wait): Promise<Days> {
  checkRangeInput(input);
  if (isAllTime(input.period)) return mirror.history.ensure(wait);
  const range = await mirror.resolveRange(input, wait);
  return { range, freshness: await mirror.ensure(range, wait, { allowPartial: input.allow_partial }) };
}

/** Fetches the period before. Where there is none, or days of it are missing, a warning stands in its place. */
async function fetchComparison(
  { mirror }: SelectContext,
  input: SelectionInput,
  { range, freshness }: Days,
  wait: Wait,
): Promise<{ comparison?: Comparison; freshness: Freshness }> {
  const without = (why: string): { freshness: Freshness } => ({
    freshness: { ...freshness, warnings: [...freshness.warnings, `There is no comparison, because ${why}.`] },
  });
  if (isAllTime(input.period)) return without('nothing comes before all-time');
  const { today } = await mirror.calendar(wait);
  const comparison = comparisonFor(range, today, mirror.source.defaultRange);
  if (range.start >= today) return without('no day of the period is over');
  if (!comparison) return without('the period before is out of reach');
  const before = await mirror.ensure(comparison.previous, wait, { allowPartial: input.allow_partial });
  if (!before.complete || !freshness.complete) return without('days are missing');
  const both = withHistory(freshness, before);
  if (comparison.current.end !== range.end) {
    both.warnings.push(
      `The period is still running, so only its finished days, ${describeRange(comparison.current)}, are compared with ${describeRange(comparison.previous)}.`,
    );
  }
  return { comparison, freshness: both };
}

function filtersIn(input: SelectionInput): Omit<Selection, 'range'> {
  const { database, type, project, client, tag, state, done, billable, matched, search } = input;
  return {
    ...{ database, type, project, client, tag, state, done, billable, matched, search },
    togglProject: input.toggl_project,
    togglTask: input.toggl_task,
    excludeTogglProject: input.exclude_toggl_project,
    excludeClient: input.exclude_client,
    excludeTag: input.exclude_tag,
  };
}

async function findTitled(
  { reader }: SelectContext,
  title: string,
  past: Days,
  range: Range,
  userIds: number[] | undefined,
): Promise<EntityRow> {
  const selection = { range: spanOfDays([range.start, range.end, past.range.start, past.range.end].sort()), userIds };
  return reader.run(QUERIES.entityTitled, { selection, title }).catch((error: unknown) => {
    if (past.freshness.complete || !(error instanceof AppError)) throw error;
    throw new AppError(error.code, [error.message, ...past.freshness.warnings].join(' '));
  });
}

function entityWarnings(
  db: Database,
  key: string,
  row: EntityRow | undefined,
  visible: number[] | undefined,
): string[] {
  if (visible) {
    // The same words whether or not the entity exists, since its existence would tell what others have worked on.
    const entityIds = row ? subtreeOf(db, row.id).map(({ id }) => id) : [];
    const isTheirs = hasEntries(db, { range: ALL_DAYS, userIds: visible, entityIds });
    return isTheirs ? [] : [`None of your entries fetched so far refers to ${key}.`];
  }
  if (!row) return [`No entry fetched so far refers to ${key}.`];
  return row.found === 0 ? [`${row.key} ${row.ambiguous ? 'is ambiguous' : 'was not found'}.`] : [];
}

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
  const { range } = days;
  const { comparison, freshness } =
    input.compare === undefined
      ? { ...days, comparison: undefined }
      : await fetchComparison(context, input, days, wait);
  events.emit('cacheLookup', 'days', freshness.source !== 'api' && freshness.complete && !freshness.stale);
  const [userIds, visible] = [resolveUsers(db, input.user_id, person), resolveUsers(db, undefined, person)];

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
  linker.catchUp();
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
    hidesOthers: person !== undefined,
    stamps: state?.stamps,
    userIds,
    entityIds: input.entity === undefined ? undefined : [own ?? [], input.include_descendants ? below : []].flat(),
  };
  const warnings = [
    ...(state?.warnings ?? []),
    ...(mirror.source.filterWarnings?.(range, input) ?? []),
    ...(entity ? entityWarnings(db, entityKey(entity), row, visible) : []),
    ...(input.done !== undefined && catalog.planners.length === 0 ? [NO_PLANNER] : []),
    ...(await filterWarnings(context, {
      selection,
      visible,
      below: input.include_descendants === undefined ? below : [],
    })),
  ];

  // A token that is not an admin's is sure of its owner's time only.
  const isOwners = userIds?.every((id) => id === mirror.roster.known()?.ownerId) ?? false;
  const complete = freshness.complete && (isOwners || !freshness.warnings.includes(LIMITED_VIEW));
  const judged = withCatalog({ ...freshness, complete }, { complete: true, stale: false, ...state, warnings });
  const isName = input.user_id !== undefined && findPersonIds(db, input.user_id).length === 0;
  const [user] = isName ? peopleById(db, userIds ?? []).values() : [];
  const resolved = {
    ...(user && { user: toUser(user) }),
    ...(row && title !== undefined && { entity: { key: row.key, title: row.title } }),
  };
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
