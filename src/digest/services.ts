import type { Catalog } from '../catalog/catalog.js';
import type { Fibery } from '../catalog/fibery/fibery.js';
import type { Todoist } from '../catalog/todoist/todoist.js';
import type { Runtime } from '../core/runtime.js';
import type { Mirror } from '../mirror/mirror.js';
import type { Reports } from '../reports/reports.js';
import type { Settings } from '../settings/index.js';
import type { Database } from '../store/database.js';
import type { SharedWork } from '../store/shared-work.js';

export interface DigestServices extends Runtime {
  settings: Settings;
  db: Database;
  sharedWork: SharedWork;
  mirror: Mirror;
  catalog: Catalog;
  reports: Reports;
  fibery: Fibery | undefined;
  todoist: Todoist | undefined;
}
