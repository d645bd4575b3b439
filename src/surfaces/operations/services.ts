import type { Client, ClientContext } from '../../connectors/client.js';
import type { JobRuns } from '../../core/job-runs.js';
import type { Job } from '../../core/runtime.js';
import type { Config } from '../../core/settings/index.js';
import type { Catalog } from '../../engine/catalog/catalog.js';
import type { Fibery } from '../../engine/catalog/fibery/fibery.js';
import type { Linker } from '../../engine/catalog/linker.js';
import type { Todoist } from '../../engine/catalog/todoist/todoist.js';
import type { Mirror } from '../../engine/mirror/mirror.js';
import type { Reports } from '../../engine/reports/reports.js';
import type { Database } from '../../store/database.js';
import type { SharedTasks } from '../../store/shared-tasks.js';
import type { Feature } from '../feature.js';
import type { Access } from './access.js';

/** What operations work with. */
export interface Services extends ClientContext {
  settings: Config;
  db: Database;
  sharedTasks: SharedTasks;
  /** Undefined without a token, and when a file or the demo is the source. */
  toggl: Client | undefined;
  fibery: Fibery | undefined;
  todoist: Todoist | undefined;
  mirror: Mirror;
  linker: Linker;
  catalog: Catalog;
  reports: Reports;
  access: Access;
  features: readonly Feature[];
  jobRuns: JobRuns;
}

export interface App extends Services {
  /** What `serve` keeps doing in the background. */
  jobs: Job[];
  /** Stops work under way, keeping what it has finished, and closes the database. */
  close(): Promise<void>;
}

export interface SourceOptions {
  /** An invented team instead of Toggl. The real database and services are left alone. */
  demo?: boolean | undefined;
  /** Toggl's detailed CSV exports instead of its API. The real database is left alone. */
  files?: string[] | undefined;
  /** How the files write dates, where that cannot be told from them. */
  dateFormat?: string | undefined;
}
