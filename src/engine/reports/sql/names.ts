import { foldName, foldText } from '../../../core/text.js';
import type { Database } from '../../../store/database.js';

const LOOK_UPS = {
  database: ['SELECT 1 FROM entities WHERE database_key = ? AND merged_into IS NULL LIMIT 1', foldName],
  type: ['SELECT 1 FROM entities WHERE type_key = ? AND merged_into IS NULL LIMIT 1', foldName],
  toggl_project: ['SELECT 1 FROM toggl_projects WHERE fold(name) = ? LIMIT 1', foldText],
  toggl_task: ['SELECT 1 FROM toggl_task_names WHERE fold(name) = ? LIMIT 1', foldText],
  client: ['SELECT 1 FROM toggl_projects WHERE fold(client) = ? LIMIT 1', foldText],
} as const;

type NameFilter = keyof typeof LOOK_UPS;

/** The filters whose value no stored entry has, which is most often a typing mistake. */
export function unknownNames(db: Database, filters: Partial<Record<NameFilter, string | undefined>>): NameFilter[] {
  return (Object.keys(LOOK_UPS) as NameFilter[]).filter((filter) => {
    const [[sql, fold], value] = [LOOK_UPS[filter], filters[filter]];
    return value !== undefined && db.get(sql, fold(value)) === undefined;
  });
}
