import type { Wait } from '../../core/wait.js';
import { withLookBack, type Grounds } from '../catalog/suggestions/suggester.js';
import type { SelectContext } from './days.js';
import { QUERIES } from './queries.js';
import type { Selection } from './sql/selection.js';

/**
 * Fetches the weeks before a selection, which suggestions learn from, as far as the wait and the quota allow. Without
 * them the suggestions are weaker, and no total is any less sure.
 */
export async function prepareSuggestions(
  { mirror, catalog, reader, settings }: SelectContext,
  selection: Selection,
  wait: Wait,
  mayAssign = false,
): Promise<{ grounds: Grounds; warnings: string[] }> {
  const range = withLookBack(selection.range);
  const grounds = {
    range,
    userIds: selection.hidesOthers ? selection.userIds : undefined,
    // Someone who sees their own time only is told of other work just so that they can assign to it.
    usesCandidates: settings.HOURBRIDGE_MATCH_TITLES && (mayAssign || !selection.hidesOthers),
  };
  const { complete } = await mirror.ensure(range, { ...wait, leavesReserve: true }, { allowPartial: true });
  const state = await catalog.refresh(() => reader.run(QUERIES.entityIds, { selection: { range } }), wait);
  const warning = 'Some of the weeks before could not be read yet, so the suggestions may be weaker than usual.';
  return { grounds, warnings: complete && state.complete ? [] : [warning] };
}
