import type { Call } from '../../../connectors/client.js';
import type { Day, Range } from '../../../core/days.js';
import type { Entry } from '../../../core/entries.js';
import { metaSlot } from '../../../store/meta.js';
import type { Probes } from '../../sources/source.js';
import type { MirrorContext } from '../context.js';
import { namesInUse } from './sql.js';

/**
 * Renaming or deleting a project, client or tag changes no entry's `at`. The probes' rows bring most names; a list is
 * asked for only when some in use were not among them. Gives the days that use one which has left the list.
 */
export async function daysWithLostNames(
  { db }: MirrorContext,
  probes: Probes,
  span: Range,
  listed: readonly Entry[],
  call: Call,
): Promise<{ days: Day[]; settle(): void }> {
  const seen = {
    projects: new Set(listed.map(({ project }) => project?.id)),
    tags: new Set(listed.flatMap(({ tagIds = [] }) => tagIds)),
  };
  // Entries can go on naming a project that the list lacks, and their days need reading only once for it.
  const slot = metaSlot<string[]>(db, 'unlisted-names');
  const known = new Set(slot.get());
  const lost = new Map<string, Day>();
  for (const kind of ['projects', 'tags'] as const) {
    const unseen = namesInUse(db, kind, span).filter(({ id }) => !seen[kind].has(id));
    if (unseen.length === 0) continue;
    const existing = await probes.renewNames(kind, call);
    for (const { id, days } of unseen) {
      for (const day of existing.has(id) ? [] : days.split(',')) {
        const key = `${kind} ${id} ${day}`;
        if (!known.has(key)) lost.set(key, day);
      }
    }
  }
  return {
    days: [...lost.values()],
    settle() {
      if (lost.size > 0) slot.set([...known, ...lost.keys()]);
    },
  };
}
