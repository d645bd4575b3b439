import { EventEmitter, setMaxListeners } from 'node:events';
import type { Logger } from 'pino';
import { createAccess } from './features/access/access.js';
import { createCatalog } from './engine/catalog/catalog.js';
import { createFibery } from './engine/catalog/fibery/fibery.js';
import { createLinker } from './engine/catalog/linker.js';
import type { Planner } from './engine/catalog/planner.js';
import { createTodoist } from './engine/catalog/todoist/todoist.js';
import type { Config } from './config.js';
import { createTogglClient, missingToken, tokenProblem } from './connectors/toggl/client.js';
import { systemClock, type Clock } from './core/clock.js';
import type { Events, Job } from './core/runtime.js';
import { digestJobs } from './features/digest/jobs.js';
import { createLogger } from './log.js';
import { absentSource } from './engine/sources/toggl/absent-source.js';
import { createApiSource } from './engine/sources/toggl/api-source.js';
import { locateDatabase } from './engine/sources/toggl/locate-database.js';
import { createMirror } from './engine/mirror/mirror.js';
import { refreshJob } from './features/sync/refresh-job.js';
import type { Source } from './engine/sources/source.js';
import type { Services } from './surfaces/operations/services.js';
import { createReports } from './engine/reports/reports.js';
import { withoutServices } from './core/settings/index.js';
import { IN_MEMORY, openDatabase } from './store/database.js';
import { storedGates } from './store/rate-limit-state.js';
import { createSharedWork } from './store/shared-tasks.js';
import { writebackJobs } from './features/writeback/jobs.js';

export interface AppOptions {
  /** An invented team instead of Toggl. The real database and services are left alone. */
  demo?: boolean | undefined;
  /** Toggl's detailed CSV exports instead of its API. The real database is left alone. */
  files?: string[] | undefined;
  /** How the files write dates, where that cannot be told from them. */
  dateFormat?: string | undefined;
  clock?: Clock;
  log?: Logger;
}

export interface App extends Services {
  /** What `serve` keeps doing in the background. */
  jobs: Job[];
  /** Stops work under way, keeping what it has finished, and closes the database. */
  close(): Promise<void>;
}

async function standIn(
  config: Config,
  options: AppOptions,
  clock: Clock,
): Promise<{ source: Source; planners?: Planner[] } | undefined> {
  const { demo, files, dateFormat } = options;
  if (demo) return (await import('./engine/sources/demo/demo.js')).createDemo(clock, config.HOURBRIDGE_TIMEZONE);
  if (!files?.length) return undefined;
  return { source: await (await import('./engine/sources/files/file-source.js')).createFileSource({ files, dateFormat }) };
}

/** Builds everything from the settings. It starts no server and no background work. */
export async function createApp(config: Config, options: AppOptions = {}): Promise<App> {
  const settings = options.demo ? withoutServices(config) : config;
  const { clock = systemClock, log = createLogger(settings) } = options;
  const closer = new AbortController();
  setMaxListeners(0, closer.signal);
  const runtime = { clock, log, events: new EventEmitter<Events>(), closing: closer.signal };

  const local = await standIn(settings, options, clock);
  const { path, profile } = local ? { path: IN_MEMORY } : await locateDatabase(settings, runtime);
  const db = openDatabase(path);
  try {
    const sharedWork = createSharedWork(db, runtime);
    const base = { ...runtime, settings, db, sharedWork, gates: storedGates(db) };

    const token = local ? undefined : settings.TOGGL_API_TOKEN;
    const problem = token ? tokenProblem(token) : missingToken();
    const toggl = token && !problem ? createTogglClient(token, settings, base) : undefined;
    const source =
      local?.source ??
      (token && toggl ? createApiSource({ ...base, toggl, token, profile }) : absentSource(problem ?? missingToken()));

    const linker = createLinker(db, settings);
    const mirror = createMirror({ ...base, source, linker });
    const fibery = createFibery({ ...base, mirror });
    const todoist = createTodoist({ ...base, mirror });
    const planners = local?.planners ?? [fibery, todoist].flatMap((service) => service?.planner ?? []);
    const catalog = createCatalog({ ...base, linker, planners });
    const reports = createReports({ ...base, mirror, catalog, linker });
    const access = createAccess(base);

    const services = { ...base, toggl, fibery, todoist, mirror, linker, catalog, reports, access };

    const refreshDays = settings.HOURBRIDGE_REFRESH_DAYS;
    const refresh = refreshDays > 0 ? [refreshJob(mirror, refreshDays, clock)] : [];
    return {
      ...services,
      // A file or the demo has no lasting database to remember what was sent or written.
      jobs: toggl ? [...refresh, ...writebackJobs(services), ...digestJobs(services)] : [],
      async close() {
        closer.abort();
        await Promise.all([sharedWork.idle(), reports.close()]);
        db.close();
      },
    };
  } catch (error) {
    db.close();
    throw error;
  }
}
