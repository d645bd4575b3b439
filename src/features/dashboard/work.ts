import type { ListedEntity } from '../../engine/reports/entity-list.js';
import type { Metadata } from '../../engine/reports/shapes.js';
import { MAX_PAGE_SIZE } from '../../surfaces/operations/inputs.js';
import { findEntities } from '../reports/index.js';
import type { Report } from './report.js';

/**
 * On a page these choose entries. `find_entities` lacks them, or would drop a parent that does not fit them itself, or
 * with `user_id` would give one person's hours to set against an estimate that is for everyone's.
 */
const LEFT_OUT = Object.fromEntries(
  ['user_id', 'search', 'database', 'type', 'state', 'done', 'matched', 'overhead', 'include_descendants'].map(
    (name) => [name, undefined],
  ),
);

export interface Work {
  /** By key, in the order that was asked for. Their period hours ignore some filters, so pages do not show those. */
  rows: Map<string, ListedEntity>;
  /** False while days of the history are missing. */
  isWhole: boolean;
  history: Metadata['history'];
}

/** At least every entity that has time in the view, with those above it and the all-time hours of each. */
export async function loadWork(report: Report, input: { order?: string; search?: string } = {}): Promise<Work> {
  const work: Work = { rows: new Map(), isWhole: true, history: undefined };
  let cursor: string | undefined;
  do {
    const query = { ...LEFT_OUT, ...input, active: true, limit: MAX_PAGE_SIZE, cursor };
    const { data, metadata } = await report.ask(findEntities, query);
    for (const row of data.rows) work.rows.set(row.entity.key, row);
    work.isWhole &&= metadata?.complete === true;
    work.history = metadata?.history;
    cursor = data.next_cursor ?? undefined;
  } while (cursor);
  return work;
}

/** Only an estimate needs all-time hours, and fetching the history for them may take hours of quota. */
export async function loadWorkIfEstimated(
  report: Report,
  rows: readonly { entity?: ListedEntity['entity'] | null }[],
): Promise<Work | undefined> {
  return rows.some(({ entity }) => entity?.estimate_hours) ? loadWork(report) : undefined;
}
