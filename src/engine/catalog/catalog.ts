import { isRecent, MINUTE } from '../../core/clock.js';
import { entityKey, type EntityIdentity, type System } from '../../core/entities.js';
import { AppError } from '../../core/errors.js';
import type { Finding } from '../../core/planning.js';
import type { Runtime } from '../../core/runtime.js';
import { fingerprint } from '../../core/secrets.js';
import { cacheTtlMs, type Settings } from '../../core/settings/index.js';
import { timeLeft, type Wait } from '../../core/wait.js';
import { replaceCandidates } from '../../store/candidates.js';
import type { Database } from '../../store/database.js';
import { descriptionsNaming, descriptionsTitled, descriptionsWithoutReference } from '../../store/descriptions.js';
import {
  entitiesById,
  expireSystem,
  findEntity,
  identityOf,
  saveDetails,
  saveEntity,
  saveMerge,
  saveNotFound,
  uncheckedEntities,
  type EntityRow,
} from '../../store/entities.js';
import { rebuildRoots } from '../../store/entity-tree.js';
import { listRules } from '../../store/link-rules.js';
import { metaSlot, type Slot } from '../../store/meta.js';
import type { SharedTasks } from '../../store/shared-tasks.js';
import type { Linker } from './linker.js';
import type { Planner } from './planner.js';

/** A planner that is down is left alone this long, so that each report does not sit through the retries. */
const REST_MS = 1 * MINUTE;

/** Knows what references mean. It never fails a report: each problem comes back as a warning. */
export interface Catalog {
  planners: Planner[];
  /** Brings title matches up to date, then the details and ancestors of the entities that `idsOf` then names. */
  refresh(idsOf: () => Promise<number[]> | number[], wait: Wait): Promise<string[]>;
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

export function createCatalog({ db, settings, sharedTasks, linker, planners, clock }: CatalogOptions): Catalog {
  const ttlMs = cacheTtlMs(settings);

  function saveFindings(asked: EntityRow[], findings: Finding[], since: number): void {
    const now = clock.now();
    const remapped: number[] = [];
    const outcomes = new Map(asked.map(({ id }, index) => [id, findings[index]?.outcome]));
    const isGone = (id: number): boolean =>
      outcomes.has(id) ? outcomes.get(id) === 'missing' : entitiesById(db, [id])[0]?.found === 0;
    for (const [index, row] of asked.entries()) {
      const finding = findings[index];
      if (!finding) throw new AppError('INTERNAL_ERROR', `The look-up of ${row.key} gave no finding.`);
      if (finding.outcome === 'failed') continue;
      // Deleting an entity does not change what its short form meant, and its hours stay in one place.
      if (finding.outcome === 'missing' && row.merged_into !== null && isGone(row.merged_into)) {
        saveMerge(db, row.id, row.merged_into, now);
        continue;
      }
      const fullFormId = finding.outcome === 'found' ? saveDetails(db, finding.details, now) : row.id;
      if (fullFormId !== row.id) saveMerge(db, row.id, fullFormId, now);
      if (finding.outcome !== 'found') {
        saveNotFound(db, row.id, finding.outcome === 'ambiguous' ? finding.options.map(entityKey) : null, now);
      }
      if (fullFormId !== (row.merged_into ?? row.id)) remapped.push(row.id);
    }
    rebuildRoots(db, since);
    if (remapped.length === 0) return;
    linker.relink(descriptionsNaming(db, remapped));
    if (listRules(db).length > 0) linker.relink(descriptionsWithoutReference(db));
  }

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

  const lastRead = (system: System): Slot<{ at: number | null; signature: string }> =>
    metaSlot(db, `candidates:${system}`);
  const hasTitlesSince = (system: System, since: number): boolean =>
    !settings.HOURBRIDGE_MATCH_TITLES || isRecent(lastRead(system).get()?.at, since, clock.now());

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
        const candidates = await planner.candidates({});
        db.write(() => {
          linker.relink(descriptionsTitled(db, replaceCandidates(db, system, candidates)));
          read.set({ at: clock.now(), signature });
        });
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
          db.write(() => saveFindings(level, findings, since));
          for (const finding of findings) if (finding.outcome === 'failed') reasons.add(finding.reason);
        }
        if (reasons.size > 0) throw new AppError('API_ERROR', [...reasons].slice(0, 3).join(' '));
      },
    };
  }

  async function refresh(idsOf: () => Promise<number[]> | number[], wait: Wait): Promise<string[]> {
    if (planners.length === 0) return [];
    const since = clock.now() - ttlMs;
    const early = await Promise.all(planners.map((planner) => share(planner, candidatesTask(planner, since), wait)));
    const ids = await idsOf();
    const late = await Promise.all(planners.map((planner) => share(planner, detailsTask(planner, ids, since), wait)));
    return planners.flatMap((planner, index) => {
      const problem = early[index] ?? late[index];
      const outdated = `Details and title matches from ${planner.name} are the last known ones. Totals per person are whole, but an entity may lack time that a title, a short reference or a child would add.`;
      return [...(problem ? [`${outdated} ${problem}`] : []), ...(planner.warnings?.() ?? [])];
    });
  }

  return {
    planners,
    refresh,
    hasTitlesSince,
    async lookUp(entity, wait) {
      const canAsk = !entity.workspace && planners.some(({ system }) => system === entity.system);
      const warnings = canAsk ? await refresh(() => [saveEntity(db, entity)], wait) : [];
      return { row: findEntity(db, entityKey(entity)), warnings };
    },
  };
}
