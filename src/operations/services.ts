import type { Access } from '../access/access.js';
import type { Catalog } from '../catalog/catalog.js';
import type { Fibery } from '../catalog/fibery/fibery.js';
import type { Linker } from '../catalog/linker.js';
import type { Todoist } from '../catalog/todoist/todoist.js';
import type { Client, ClientContext } from '../connectors/client.js';
import type { Mirror } from '../mirror/mirror.js';
import type { Reports } from '../reports/reports.js';
import type { Settings } from '../settings/index.js';
import type { Database } from '../store/database.js';
import type { SharedWork } from '../store/shared-work.js';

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
