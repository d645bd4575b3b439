import type { System } from '../../core/entities.js';
import type { Wait } from '../../core/wait.js';
import { identityOf, notFoundEntities, type EntityRow } from '../../store/entities.js';
import { withCatalog } from '../catalog/catalog.js';
import { withHistory, type Freshness } from '../mirror/freshness.js';
import type { AttentionQuery } from './attention.js';
import { lookBack, type Days, type SelectContext } from './days.js';
import { prepareSuggestions } from './grounds.js';
import { QUERIES } from './queries.js';
import { createReader, type Reader } from './reader.js';
import { select, type Selected, type SelectOptions } from './select.js';
import type { SelectionInput } from './selection-input.js';
import type { Selection } from './sql/selection.js';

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
  prepareSuggestions(selection: Selection, wait: Wait, mayAssign?: boolean): ReturnType<typeof prepareSuggestions>;
  /** Brings the history, and the entities that have time in it, up to date as far as the wait and the quota allow. */
  lookBack(wait: Wait, system?: System): Promise<Days>;
}

export function createReports(options: Omit<SelectContext, 'reader'>): Reports {
  const { db, catalog, linker } = options;
  const reader = createReader(db, linker);
  const context = { ...options, reader };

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
        ? await lookBack(context, wait)
        : undefined;
    return { unknownIds, history: past?.range, freshness: past ? withHistory(checked, past.freshness) : checked };
  };

  return {
    ...reader,
    select: (input, how) => select(context, input, how),
    lookBack: (wait, system) => lookBack(context, wait, system),
    prepareAttention,
    prepareSuggestions: (selection, wait, mayAssign) => prepareSuggestions(context, selection, wait, mayAssign),
  };
}
