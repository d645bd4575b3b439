import type { Runtime } from '../../core/runtime.js';
import type { Settings } from '../../core/settings/index.js';
import type { Database } from '../../store/database.js';
import type { LinkFinder } from '../../store/entries.js';
import type { SharedTasks } from '../../store/shared-tasks.js';
import type { Source } from '../sources/source.js';
import type { Roster } from './roster.js';

/** What the parts of the mirror work with. */
export interface MirrorContext extends Runtime {
  db: Database;
  settings: Settings;
  source: Source;
  sharedTasks: SharedTasks;
  roster: Roster;
  /** Called once for each write transaction. */
  findLinks: () => LinkFinder;
}

export const pageSizeOf = ({ source }: Pick<MirrorContext, 'source'>): number => source.pageSize?.() ?? Infinity;
