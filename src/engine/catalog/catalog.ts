import { isRecent, MINUTE } from '../../core/clock.js';
import type { Range } from '../../core/days.js';
import { entityKey, type EntityIdentity, type System } from '../../core/entities.js';
import { AppError } from '../../core/errors.js';
import type { Candidate } from '../../core/planning.js';
import type { Runtime } from '../../core/runtime.js';
import { fingerprint } from '../../core/secrets.js';
import { cacheTtlMs, type Settings } from '../../core/settings/index.js';
import { timeLeft, type Wait } from '../../core/wait.js';
import { replaceCandidates } from '../../store/candidates.js';
import type { Database } from '../../store/database.js';
import { descriptionsTitled } from '../../store/descriptions.js';
import {
  expireSystem,
  findEntity,
  identityOf,
  saveEntity,
  uncheckedEntities,
  type EntityRow,
} from '../../store/entities.js';
import { metaSlot, type Slot } from '../../store/meta.js';
import type { SharedTasks } from '../../store/shared-tasks.js';
import { requireStamps, type Stamps } from '../../store/stamps.js';
import type { Freshness } from '../mirror/freshness.js';
import { saveFindings } from './findings.js';
import { oddLabels, saveLabelChecks, type OddLabel } from './labels.js';
import type { Linker } from './linker.js';
import { PartlyRead, type Planner } from './planner.js';

/** A planner that is down is left alone this long, so that each report does not sit through the retries. */
const REST_MS = 1 * MINUTE;

/** How far what the catalog knows can be trusted. */
export interface CatalogState {
  /** False when a look-up that matters has never succeeded. */
  complete: boolean;
  /** Some of it is only the last that was known. */
  stale: boolean;
  warnings: string[];
  /** For a query that relies on it. */
  stamps: Stamps;
}

/** Knows what references mean. It never fails a report: each problem comes back as a warning. */
export interface Catalog {
  planners: Planner[];
  /** Brings title matches up to date, then the details and ancestors of the entities that `idsOf` then names. */
  refresh(idsOf: () => Promise<number[]> | number[], wait: Wait): Promise<CatalogState>;
  /** Asks whether the labels in a range are the titles of other entities. Call it after `refresh`. */
  checkLabels(range: Range, wait: Wait): Promise<CatalogState>;
  /** Whether title matches rest on what that service said after `since`, or are not made at all. */
  hasTitlesSince(system: System, since: number): boolean;
  /** One entity in its full form, looked up if need be. Undefined when neither the store nor a planner can know it. */
  lookUp(entity: EntityIdentity, wait: Wait): Promise<{ row: EntityRow | undefined; warnings: string[] }>;
}

interface Task {
  name: string;
  isDue: () => boolean;
  run: () => Promise<void>;
}

interface CatalogOptions extends Runtime {
  db: Database;
  settings: Settings;
  sharedTasks: SharedTasks;
  linker: Linker;
  planners: Planner[];
}

/** An answer that depends on the catalog is no surer than it. */
export function withCatalog(
  freshness: Freshness,
  { complete, stale, warnings }: Omit<CatalogState, 'stamps'>,
): Freshness {
  return {
    ...freshness,
    complete: freshness.complete && complete,
    stale: freshness.stale || stale,
    warnings: [...new Set([...freshness.warnings, ...warnings])],
  };
}

export function createCatalog({ db, settings, sharedTasks, linker, planners, clock }: CatalogOptions): Catalog {
  const ttlMs = cacheTtlMs(settings);

  const signatureOf = (planner: Planner): string =>
    fingerprint(`${planner.signature} ${String(settings.HOURBRIDGE_MATCH_TITLES)}`);

  /** Returns why the planner's data is not current, if it is not. */
  async function share(planner: Planner, task: Task, wait: Wait): Promise<string | undefined> {
    // With the settings in the subject, a failure does not outlive the change that cures it.
    const subject = `${task.name}:${planner.system}:${signatureOf(planner)}`;
    const { unfinished, failure } = await sharedTasks.ensure({
      pending: () => (task.isDue() ? [subject] : []),
      run: task.run,
      waitMs: timeLeft(wait),
      retryAfterMs: Math.min(REST_MS, ttlMs),
      signal: wait.signal,
    });
    return unfinished.length > 0 ? (failure?.message ?? 'It has not answered yet.') : undefined;
  }

  const slotName = (system: System): string => `candidates:${system}`;
  // `at` is null until the candidates have been read under these settings.
  const lastRead = (system: System): Slot<{ at: number | null; signature: string }> => metaSlot(db, slotName(system));
  /** Only Fibery has settings that can differ between the processes of one account. */
  const stampOf = (planner: Planner): Stamps =>
    planner.system === 'fibery' ? { [slotName(planner.system)]: signatureOf(planner) } : {};
  const hasTitlesSince = (system: System, since: number): boolean =>
    !settings.HOURBRIDGE_MATCH_TITLES || isRecent(lastRead(system).get()?.at, since, clock.now());

  const hasReadTitles = (system: System): boolean => typeof lastRead(system).get()?.at === 'number';

  function candidatesTask(planner: Planner, since: number): Task {
    const { system } = planner;
    const signature = signatureOf(planner);
    const read = lastRead(system);
    if (read.get()?.signature !== signature) {
      db.write(() => {
        expireSystem(db, system);
        read.set({ at: null, signature });
      });
    }
    return {
      name: 'candidates',
      isDue: () => !hasTitlesSince(system, since),
      async run() {
        const save = (candidates: Candidate[], isWhole: boolean): void =>
          db.write(() => {
            requireStamps(db, stampOf(planner));
            linker.relink(descriptionsTitled(db, replaceCandidates(db, system, candidates)));
            if (isWhole) read.set({ at: clock.now(), signature });
          });
        const candidates = await planner.candidates({}).catch((error: unknown) => {
          if (error instanceof PartlyRead) save(error.candidates, false);
          throw error;
        });
        save(candidates, true);
      },
    };
  }

  function detailsTask(planner: Planner, ids: number[], since: number): Task {
    const due = (): EntityRow[] => uncheckedEntities(db, { ids, system: planner.system, since, now: clock.now() });
    return {
      name: 'details',
      isDue: () => due().length > 0,
      async run() {
        const asked = new Set<number>();
        const reasons = new Set<string>();
        // Each round turns up the next level of parents.
        for (let rows = due(); rows.length > 0; rows = due().filter(({ id }) => !asked.has(id))) {
          const level = rows;
          for (const { id } of level) asked.add(id);
          const findings = await planner.lookUp(level.map(identityOf), {});
          db.write(() => {
            requireStamps(db, stampOf(planner));
            saveFindings({ db, linker }, level, findings, { since, now: clock.now() });
          });
          for (const finding of findings) if (finding.outcome === 'failed') reasons.add(finding.reason);
        }
        if (reasons.size > 0) throw new AppError('API_ERROR', [...reasons].slice(0, 3).join(' '));
      },
    };
  }

  async function refresh(idsOf: () => Promise<number[]> | number[], wait: Wait): Promise<CatalogState> {
    const state: CatalogState = { complete: true, stale: false, warnings: [], stamps: {} };
    if (planners.length === 0) return state;
    const since = clock.now() - ttlMs;
    const early = await Promise.all(planners.map((planner) => share(planner, candidatesTask(planner, since), wait)));
    const ids = await idsOf();
    const late = await Promise.all(planners.map((planner) => share(planner, detailsTask(planner, ids, since), wait)));

    for (const [index, planner] of planners.entries()) {
      const { system, name } = planner;
      const problem = early[index] ?? late[index];
      const isKnown =
        (!early[index] || hasReadTitles(system)) &&
        (!late[index] ||
          uncheckedEntities(db, { ids, system, since, now: clock.now() }).every(({ found }) => found !== null));
      const doubt = isKnown
        ? `Details and title matches from ${name} are the last known ones.`
        : `${name} has not said what some entries are for.`;
      const scope =
        'Totals per person are whole, but an entity may lack time that a title, a short reference or a child would add.';
      state.complete &&= isKnown;
      state.stale ||= isKnown && problem !== undefined;
      state.warnings.push(...(problem ? [`${doubt} ${scope} ${problem}`] : []), ...(planner.warnings?.() ?? []));
      Object.assign(state.stamps, stampOf(planner));
    }
    return state;
  }

  async function checkLabels(range: Range, wait: Wait): Promise<CatalogState> {
    const state: CatalogState = { complete: true, stale: false, warnings: [], stamps: {} };
    const planner = planners.find((one) => one.withIds !== undefined);
    if (!planner) return state;
    const since = clock.now() - ttlMs;
    const isDue = ({ checkedAt }: OddLabel): boolean => !isRecent(checkedAt, since, clock.now());
    const unread = metaSlot<{ at: number; reason: string }>(db, 'labels-unread');
    // Finding them reads the whole range, so it is done once.
    let due = oddLabels(db, range).filter(isDue);
    async function run(): Promise<void> {
      const others = await planner?.withIds?.([...new Set(due.map(({ publicId }) => publicId))], {});
      db.write(() => {
        if (others) saveLabelChecks(db, due, others, clock.now());
        const [first] = others?.unread ?? [];
        if (first) unread.set({ at: clock.now(), reason: first.reason });
      });
      due = [];
    }
    const failure = await share(planner, { name: 'labels', isDue: () => due.length > 0, run }, wait);
    const problem = failure ?? (isRecent(unread.get()?.at, since, clock.now()) ? unread.get()?.reason : undefined);
    if (!problem) return state;
    const complete = due.every(({ checkedAt }) => checkedAt !== null);
    return {
      ...state,
      complete,
      stale: complete,
      warnings: [`References to the wrong database may be missing from the list. ${problem}`],
    };
  }

  return {
    planners,
    refresh,
    checkLabels,
    hasTitlesSince,
    async lookUp(entity, wait) {
      const canAsk = !entity.workspace && planners.some(({ system }) => system === entity.system);
      const warnings = canAsk ? (await refresh(() => [saveEntity(db, entity)], wait)).warnings : [];
      return { row: findEntity(db, entityKey(entity)), warnings };
    },
  };
}
