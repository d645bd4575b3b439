import type { Range } from '../../core/days.js';
import { entityKey, type System } from '../../core/entities.js';
import { AppError } from '../../core/errors.js';
import { checkRangeInput, isAllTime, type RangeInput } from '../../core/periods.js';
import { parseEntityInput } from '../../core/references.js';
import type { Runtime } from '../../core/runtime.js';
import { truncate } from '../../core/text.js';
import type { Wait } from '../../core/wait.js';
import type { Database } from '../../store/database.js';
import { findEntity, identityOf, notFoundEntities, saveEntity, type EntityRow } from '../../store/entities.js';
import { subtreeOf } from '../../store/entity-tree.js';
import { findPersonIds } from '../../store/people.js';
import { withCatalog, type Catalog } from '../catalog/catalog.js';
import type { Linker } from '../catalog/linker.js';
import { LIMITED_VIEW, withHistory, type Freshness } from '../mirror/freshness.js';
import type { Mirror } from '../mirror/mirror.js';
import type { AttentionQuery } from './attention.js';
import { QUERIES } from './queries.js';
import { createReader, type Reader } from './reader.js';
import { entitiesWithTime } from './sql/all-time.js';
import { unknownNames } from './sql/names.js';
import type { Selection } from './sql/selection.js';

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
  billable?: boolean | undefined;
  matched?: boolean | undefined;
  search?: string | undefined;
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
  freshness: Freshness;
  /** The entity named by the `entity` filter, if it is known. */
  entityId: number | undefined;
  /** With `looksBack`, the days of the all-time figures. */
  history: Range | undefined;
}

/** Every report is `select` and then `run`. */
export interface Reports extends Reader {
  /** Turns a caller's words into a selection, after bringing its days and entities up to date. */
  select(input: SelectionInput, options: SelectOptions): Promise<Selected>;
  /** Asks what `findAttention` needs beyond the selection itself. With `looksBack`, the history is fetched in any case. */
  prepareAttention(
    selected: Selected,
    wait: Wait,
    looksBack?: boolean,
  ): Promise<Pick<AttentionQuery, 'history' | 'unknownIds'> & { freshness: Freshness }>;
  /** Brings the history, and the entities that have time in it, up to date as far as the wait and the quota allow. */
  lookBack(wait: Wait, system?: System): Promise<{ range: Range; freshness: Freshness }>;
}

interface ReportsOptions extends Runtime {
  db: Database;
  mirror: Mirror;
  catalog: Catalog;
  linker: Linker;
}

export function resolveUsers(
  db: Database,
  asked: string | undefined,
  person: string | undefined,
): number[] | undefined {
  const allowed = person === undefined ? undefined : findPersonIds(db, person);
  if (allowed?.length === 0) {
    throw new AppError('USER_NOT_FOUND', 'The person to whom this key is limited is not in the Toggl workspace.');
  }
  if (asked === undefined) return allowed;
  const ids = findPersonIds(db, asked);
  if (allowed) {
    // The same answer whether or not the other person exists, so that such a key cannot list the team.
    const own = ids.filter((id) => allowed.includes(id));
    if (own.length > 0) return own;
    throw new AppError('FORBIDDEN', "This key sees one person's time only.");
  }
  if (ids.length > 0) return ids;
  const given = JSON.stringify(truncate(asked, 80));
  throw new AppError(
    'USER_NOT_FOUND',
    `Nobody in the workspace has the id or email ${given}. List the users to see who is there.`,
  );
}

export function createReports({ db, mirror, catalog, linker, events }: ReportsOptions): Reports {
  const reader = createReader(db, linker);

  async function lookBack(wait: Wait, system?: System): Promise<{ range: Range; freshness: Freshness }> {
    const { range, freshness } = await mirror.history.ensure(wait);
    // A child that was worked on long ago counts towards its parent too.
    const state = await catalog.refresh(() => reader.read(() => entitiesWithTime(db, range, system)), wait);
    return { range, freshness: withCatalog(freshness, state) };
  }

  async function fetchRange(input: SelectionInput, wait: Wait): Promise<{ range: Range; freshness: Freshness }> {
    checkRangeInput(input);
    if (isAllTime(input.period)) return mirror.history.ensure(wait);
    const range = await mirror.resolveRange(input, wait);
    return { range, freshness: await mirror.ensure(range, wait, { allowPartial: input.allow_partial }) };
  }

  async function select(
    input: SelectionInput,
    { wait, person, showsEntities = true, looksBack }: SelectOptions,
  ): Promise<Selected> {
    const { database, type, project, client, tag, billable, matched, search } = input;
    const entity = input.entity === undefined ? undefined : parseEntityInput(input.entity, linker.referenceOptions);
    // What will be refused anyway must cost no request.
    if (person !== undefined && findPersonIds(db, person).length > 0) resolveUsers(db, input.user_id, person);
    const { range, freshness } = await fetchRange(input, wait);
    events.emit('cacheLookup', 'days', freshness.source !== 'api' && freshness.complete && !freshness.stale);
    const userIds = resolveUsers(db, input.user_id, person);
    const warnings = mirror.source.filterWarnings?.(range, input) ?? [];
    // The entity that is asked about is looked up with the others, since it may turn out to be one of them.
    const canAsk = entity && !entity.workspace && catalog.planners.some(({ system }) => system === entity.system);
    const idsOf = async (): Promise<number[]> => [
      ...(await reader.run(QUERIES.entityIds, { selection: { range } })),
      ...(canAsk ? [saveEntity(db, entity)] : []),
    ];
    const usesEntities =
      showsEntities || [entity, database, type, project, matched].some((filter) => filter !== undefined);
    const state = usesEntities ? await catalog.refresh(idsOf, wait) : undefined;
    const past = looksBack ? await lookBack(wait) : undefined;
    linker.catchUp();
    const named = entity && { row: findEntity(db, entityKey(entity)) };
    const entityId = named?.row?.id;
    // These would tell a key limited to one person what others have worked on.
    if (person === undefined) {
      if (entity && entityId === undefined) warnings.push(`No entry fetched so far refers to ${entityKey(entity)}.`);
      if (named?.row?.found === 0)
        warnings.push(`${named.row.key} ${named.row.ambiguous ? 'is ambiguous' : 'was not found'}.`);
      warnings.push(
        ...unknownNames(db, input).map((filter) => `No entry fetched so far has that ${filter}. Check its spelling.`),
      );
    }
    // A token that is not an admin's is sure of its owner's time only.
    const isOwners = userIds?.every((id) => id === mirror.roster.known()?.ownerId) ?? false;
    const seen = {
      ...freshness,
      complete: freshness.complete && (isOwners || !freshness.warnings.includes(LIMITED_VIEW)),
    };
    const own = withCatalog(seen, {
      complete: true,
      stale: false,
      ...state,
      warnings: [...(state?.warnings ?? []), ...warnings],
    });

    const withDescendants = (id: number): number[] =>
      input.include_descendants ? subtreeOf(db, id).map((node) => node.id) : [id];
    const entityIds = entity && (entityId === undefined ? [] : withDescendants(entityId));
    const togglProject = input.toggl_project;
    return {
      selection: {
        range,
        hidesOthers: person !== undefined,
        stamps: state?.stamps,
        userIds,
        entityIds,
        database,
        type,
        project,
        togglProject,
        togglTask: input.toggl_task,
        client,
        tag,
        billable,
        matched,
        search,
      },
      freshness: past ? withHistory(own, past.freshness) : own,
      entityId,
      history: past?.range,
    };
  }

  const prepareAttention: Reports['prepareAttention'] = async ({ selection, freshness }, wait, looksBack) => {
    const checked = withCatalog(freshness, await catalog.checkLabels(selection.range, wait));
    const isUnknown = (row: EntityRow): boolean =>
      catalog.planners.some((planner) => planner.system === row.system && planner.isUnknownName?.(identityOf(row)));
    const unknownIds = notFoundEntities(db)
      .filter(isUnknown)
      .map(({ id }) => id);
    // Only an estimate is set against the history, and fetching that may take hours of quota.
    const past =
      looksBack === true || (await reader.run(QUERIES.estimatedEntities, { selection })).length > 0
        ? await lookBack(wait)
        : undefined;
    return { unknownIds, history: past?.range, freshness: past ? withHistory(checked, past.freshness) : checked };
  };

  return { ...reader, select, lookBack, prepareAttention };
}
