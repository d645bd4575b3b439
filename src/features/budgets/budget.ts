import type { Day } from '../../core/days.js';
import type { EntityRow } from '../../store/entities.js';
import type { Kind } from './settings.js';

export const PERS = ['total', 'month'] as const;

/** How much may be used, and over which days. */
export interface Terms {
  per: (typeof PERS)[number];
  /** Seconds, or cents of `currency`. */
  size: number;
  /** Null for hours. */
  currency: string | null;
  /** Null when all time counts. */
  startDay: Day | null;
}

/** One that was set, or an estimate that serves as one. It has exactly one of `entity`, `project` and `client`. */
export interface Budget extends Terms {
  /** For an estimate, its entity's key. */
  id: string;
  /** Null for an estimate. */
  setAt: number | null;
  entity: EntityRow | null;
  project: { id: number; name: string } | null;
  client: string | null;
}

export function kindOf({ setAt, currency }: Budget): Kind {
  return setAt === null ? 'estimates' : currency === null ? 'hours' : 'money';
}

/** The estimates of those entities for which no total of hours has been set. */
export function estimatesOf(entities: readonly EntityRow[], set: readonly Budget[]): Budget[] {
  const taken = new Set(
    set.filter(({ per, currency }) => per === 'total' && currency === null).map(({ entity }) => entity?.id),
  );
  const shared = { per: 'total', currency: null, startDay: null, setAt: null, project: null, client: null } as const;
  return entities.flatMap((entity) => {
    const size = entity.estimate_seconds ?? 0;
    return size > 0 && !taken.has(entity.id) ? { ...shared, id: entity.key, size, entity } : [];
  });
}
