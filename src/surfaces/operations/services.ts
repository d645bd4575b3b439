import type { Access } from '../../features/access/access.js';
import type { Catalog } from '../../engine/catalog/catalog.js';
import type { Fibery } from '../../engine/catalog/fibery/fibery.js';
import type { Linker } from '../../engine/catalog/linker.js';
import type { Todoist } from '../../engine/catalog/todoist/todoist.js';
import type { Client, ClientContext } from '../../connectors/client.js';
import type { Mirror } from '../../engine/mirror/mirror.js';
import type { Reports } from '../../engine/reports/reports.js';
import type { Settings } from '../../core/settings/index.js';
import type { Database } from '../../store/database.js';
import type { SharedWork } from '../../store/shared-tasks.js';

/** What operations work with. */
export interface Services extends ClientContext {
  settings: Settings;
  db: Database;
  sharedWork: SharedWork;
  /** Undefined without a token, and when a file or the demo is the source. */
  toggl: Client | undefined;
  fibery: Fibery | undefined;
  todoist: Todoist | undefined;
  mirror: Mirror;
  linker: Linker;
  catalog: Catalog;
  reports: Reports;
  access: Access;
}
