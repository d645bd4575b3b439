import type { Call } from '../../../connectors/client.js';
import type { NameKind, Names } from '../../../connectors/toggl/names.js';
import { DAY, SECOND } from '../../../core/clock.js';
import { spanOfDays, type Day } from '../../../core/days.js';
import { saveTogglProject } from '../../../store/entries.js';
import { metaSlot } from '../../../store/meta.js';
import { saveTags } from '../../../store/tags.js';
import type { Probes } from '../../sources/source.js';
import type { MirrorContext } from '../context.js';
import type { Probed } from './compare.js';
import { OVERLAP_MS } from './latest-changes.js';
import { namesInUse } from './sql.js';

/** Toggl refuses a `since` that is over three months old. */
const LONGEST_SINCE_MS = 80 * DAY;

function saveNames({ db, findLinks }: MirrorContext, kind: NameKind, names: Names): void {
  const live = [...names].filter(([, named]) => named.server_deleted_at === null);
  if (kind === 'tags') saveTags(db, new Map(live.map(([id, { name }]) => [id, name])));
  else {
    db.write(() => {
      const finder = findLinks();
      for (const [id, { name, client_name: client }] of live) {
        if (kind === 'projects') saveTogglProject(db, { id, name, client });
        else finder.noteTask({ id, name });
      }
    });
  }
}

/**
 * Renaming or deleting a project, client, task or tag changes no entry's `at`. The probes' rows bring most names; a list
 * is asked for only when some in use were not among them. Gives the days that use one which has gone.
 */
export async function daysWithLostNames(
  context: MirrorContext,
  probes: Probes,
  probed: readonly Probed[],
  call: Call,
): Promise<{ days: Day[]; settle(): void }> {
  const { db, clock } = context;
  const listed = probed.flatMap(({ changes }) => changes.entries);
  const seen = {
    projects: new Set(listed.map(({ project }) => project?.id)),
    tasks: new Set(listed.map(({ task }) => task?.id)),
    tags: new Set(listed.flatMap(({ tagIds = [] }) => tagIds)),
  };
  const span = spanOfDays(probed.flatMap(({ days }) => days));
  const oldest = Math.min(...probed.map(({ since }) => since)) - OVERLAP_MS;
  // Entries can go on naming a project that the list lacks, and their days need reading only once for it.
  const slot = metaSlot<string[]>(db, 'unlisted-names');
  const known = new Set(slot.get());
  const lost = new Map<string, Day>();

  for (const kind of ['projects', 'tasks', 'tags'] as const) {
    const unseen = namesInUse(db, kind, span).filter(({ id }) => !seen[kind].has(id));
    if (unseen.length === 0) continue;
    // A workspace may have thousands of tasks, so only those that have changed are asked for.
    const since = kind === 'tasks' && clock.now() - oldest < LONGEST_SINCE_MS ? Math.floor(oldest / SECOND) : undefined;
    const names = await probes.names(kind, call, since);
    saveNames(context, kind, names);
    const isGone = (id: number): boolean =>
      names.has(id) ? names.get(id)?.server_deleted_at !== null : since === undefined;
    for (const { id, days } of unseen.filter((one) => isGone(one.id))) {
      for (const day of days.split(',')) if (!known.has(`${kind} ${id} ${day}`)) lost.set(`${kind} ${id} ${day}`, day);
    }
  }
  return {
    days: [...lost.values()],
    settle() {
      if (lost.size > 0) slot.set([...known, ...lost.keys()]);
    },
  };
}
