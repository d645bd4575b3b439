import { LRUCache } from 'lru-cache';
import { MINUTE } from '../../core/clock.js';
import type { Day, Range } from '../../core/days.js';
import { AppError } from '../../core/errors.js';
import type { Runtime } from '../../core/runtime.js';
import { sha256 } from '../../core/secrets.js';
import type { Config } from '../../core/settings/index.js';
import { waitFor, type Wait } from '../../core/wait.js';
import type { Catalog } from '../../engine/catalog/catalog.js';
import type { Fibery } from '../../engine/catalog/fibery/fibery.js';
import type { Linker } from '../../engine/catalog/linker.js';
import { StillFetching } from '../../engine/mirror/freshness.js';
import type { HistoryState } from '../../engine/mirror/history/history.js';
import { requireWholeHistory } from '../../engine/mirror/history/whole.js';
import type { Mirror } from '../../engine/mirror/mirror.js';
import { QUERIES } from '../../engine/reports/queries.js';
import type { Reports } from '../../engine/reports/reports.js';
import type { Database } from '../../store/database.js';
import { hasDetailsFrom, uncheckedEntities } from '../../store/entities.js';
import { requireStamps } from '../../store/stamps.js';
import type { Caller } from '../../core/callers.js';
import { rollUpMonths } from '../../store/month-totals.js';
import type { Item } from './changes.js';
import { deltaSince } from './delta.js';
import { QUERIES as ROWS, type Scope } from './entity-rows.js';
import { chosenPeople, chosenStart, type Filter } from './filters.js';
import { requireDatabases } from './options.js';
import { readPage, type Cursor } from './paging.js';
import type { PositionedRow } from './rows.js';
import { SCHEMA_VERSION, type TypeId } from './schema.js';
import { deleteTombstones } from './sql/rows.js';
import { endPass, passIdRange } from './sql/views.js';
import { entryTable, listTable, personTable, UNCHANGED, weeklyTable, type Table } from './tables.js';
import { deleteRetiredViews, resumePass, startPass, type View } from './views.js';

export interface SyncContext extends Runtime {
  db: Database;
  settings: Config;
  mirror: Mirror;
  linker: Linker;
  catalog: Catalog;
  reports: Reports;
  fibery: Fibery | undefined;
}

export interface PageRequest {
  type: TypeId;
  /** All the types that the integration syncs. */
  types: TypeId[];
  filter: Filter;
  /** Fibery's id for the account. */
  accountId: string | undefined;
  holder: Caller;
  lastSynchronizedAt: number | null;
  /** Undefined for the first page. */
  cursor: Cursor | undefined;
}

export interface Page {
  items: Item[];
  pagination: { hasNext: boolean; nextPageConfig?: Cursor };
  synchronizationType: 'full' | 'delta';
}

function viewOf({ type, types, filter, accountId, holder }: PageRequest, range: Range, weekStart: number): View {
  const keyId = holder.keyId ?? null;
  const channel = sha256(JSON.stringify([accountId ?? keyId, type]));
  const shape = [SCHEMA_VERSION, types.toSorted(), type === 'weeklyTotal' && weekStart];
  const signature = sha256(JSON.stringify([channel, keyId, shape, range.start, filter.people, filter.databases]));
  return { signature, channel, keyId };
}

/** Fibery deletes what a full sync leaves out, so while a day is missing there is no page, only "try later". */
async function requireHistory({ mirror }: SyncContext, start: Day | undefined, wait: Wait): Promise<HistoryState> {
  try {
    return await requireWholeHistory(mirror, wait, { start, allowStale: true });
  } catch (error) {
    if (!(error instanceof AppError) || error.code === 'SERVICE_NOT_INITIALIZED') throw error;
    const cause = error instanceof StillFetching ? 'The fetch from Toggl is still going on.' : error.message;
    throw new AppError(error.code, `Some days${start ? ` since ${start}` : ''} have not been fetched yet. ${cause}`, {
      retryAfterSeconds: error.retryAfterSeconds ?? 300,
    });
  }
}

/** Last known details will do. With none at all, parents and merged time would be left out, and Fibery would delete them. */
async function requireEntities(
  { db, catalog, clock }: SyncContext,
  idsOf: () => Promise<number[]>,
  wait: Wait,
): Promise<string[]> {
  const { warnings } = await catalog.refresh(idsOf, wait);
  if (warnings.length === 0) return warnings;
  const ids = await idsOf();
  const knowsNothing = catalog.planners.some(({ system }) => {
    const unchecked = uncheckedEntities(db, { ids, system, since: 0, now: clock.now() });
    return unchecked.length > 0 && !hasDetailsFrom(db, system);
  });
  if (knowsNothing) throw new AppError('INCOMPLETE_RANGE', warnings.join(' '), { retryAfterSeconds: 300 });
  return warnings;
}

export function createSynchronizer(context: SyncContext): (request: PageRequest) => Promise<Page> {
  const { db, settings, mirror, linker, reports, clock, log, closing } = context;
  // An entity's row sums the whole history, so the pages of one pass share one reading of it.
  const entitiesByPass = new LRUCache<number, PositionedRow[]>({ max: 4, ttl: 10 * MINUTE });

  async function tableOf(type: TypeId, scope: Scope, weekStart: number, { pass, since }: Cursor): Promise<Table> {
    if (type === 'person') return personTable(db, scope);
    const delta = deltaSince(db, since, scope.selection.range);
    if (type === 'weeklyTotal') return weeklyTable(db, scope, weekStart, delta);
    if (type === 'timeEntry') return entryTable(db, scope, delta);
    if (delta?.days.length === 0 && !delta.details) return () => UNCHANGED;
    await rollUpMonths(db, scope.selection.range, closing);
    const rows = entitiesByPass.get(pass) ?? (await reports.run(ROWS.entityRows, scope));
    entitiesByPass.set(pass, rows);
    return listTable(rows);
  }

  return async (request) => {
    const { type, filter, holder } = request;
    const isFirst = request.cursor === undefined;
    const wait = waitFor(isFirst ? settings.HOURBRIDGE_WAIT_SECONDS : 0, { background: true });
    const { today, weekStart } = await mirror.calendar(wait);
    const {
      range,
      freshness: { warnings },
    } = await requireHistory(context, chosenStart(filter, today), wait);
    const selection = { range, userIds: chosenPeople(db, filter.people, holder.person) };

    const links = linker.catchUp();
    if (isFirst) {
      const entityIds = async (): Promise<number[]> => {
        await rollUpMonths(db, range, closing);
        return reports.run(QUERIES.entityIds, { selection });
      };
      if (type !== 'person') warnings.push(...(await requireEntities(context, entityIds, wait)));
      // Fibery's protocol has no place for a warning.
      if (warnings.length > 0) log.warn({ type, warnings }, 'syncing the last known data to Fibery');
      await deleteRetiredViews(db, closing);
    }

    await requireDatabases(context, { filter, person: holder.person, range }, wait);
    const view = viewOf(request, range, weekStart);
    const { viewId, cursor } = request.cursor
      ? resumePass(db, view, request.cursor)
      : startPass(db, clock, view, request.lastSynchronizedAt, range.end);
    const table = await tableOf(type, { selection, databases: filter.databases }, weekStart, cursor);
    const { items, after } = await readPage(context, table, viewId, cursor);
    // A page is read in steps, between which another process could have rebuilt the links.
    requireStamps(db, links);
    if (after === null) {
      endPass(db, cursor.pass, clock.now());
      deleteTombstones(db, viewId, passIdRange(db, viewId).oldest);
      entitiesByPass.delete(cursor.pass);
    }
    return {
      items,
      pagination: after === null ? { hasNext: false } : { hasNext: true, nextPageConfig: { ...cursor, after } },
      synchronizationType: cursor.since === null ? 'full' : 'delta',
    };
  };
}
