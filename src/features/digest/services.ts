import type { Catalog } from '../../engine/catalog/catalog.js';
import type { Fibery } from '../../engine/catalog/fibery/fibery.js';
import type { Todoist } from '../../engine/catalog/todoist/todoist.js';
import type { Runtime } from '../../core/runtime.js';
import type { Mirror } from '../../engine/mirror/mirror.js';
import type { Reports } from '../../engine/reports/reports.js';
import type { Settings } from '../../core/settings/index.js';
import type { Database } from '../../store/database.js';
import type { SharedTasks } from '../../store/shared-tasks.js';

export interface DigestServices extends Runtime {
  settings: Settings;
  db: Database;
  sharedTasks: SharedTasks;
  mirror: Mirror;
  catalog: Catalog;
  reports: Reports;
  fibery: Fibery | undefined;
  todoist: Todoist | undefined;
}
