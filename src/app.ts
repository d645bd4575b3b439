import { EventEmitter, setMaxListeners } from 'node:events';
import type { Logger } from 'pino';
import { createTogglClient, missingToken, tokenProblem } from './connectors/toggl/client.js';
import { systemClock, type Clock } from './core/clock.js';
import { createJobRuns } from './core/job-runs.js';
import { createLogger } from './core/log.js';
import type { Events, Job } from './core/runtime.js';
import { withoutServices, type Config } from './core/settings/index.js';
import { createCatalog } from './engine/catalog/catalog.js';
import { createLinker } from './engine/catalog/linker.js';
import type { Planner } from './engine/catalog/planner.js';
import { createMirror } from './engine/mirror/mirror.js';
import { createReports } from './engine/reports/reports.js';
import type { Source } from './engine/sources/source.js';
import { absentSource } from './engine/sources/toggl/absent-source.js';
import { createApiSource } from './engine/sources/toggl/api-source.js';
import { locateDatabase } from './engine/sources/toggl/locate-database.js';
import { FEATURES } from './features.js';
import { createAccess } from './features/access/index.js';
import { openDatabase, TEMPORARY } from './store/database.js';
import { storedRateLimits } from './store/rate-limit-state.js';
import { createSharedTasks } from './store/shared-tasks.js';
import { collect } from './surfaces/feature.js';
import type { App, SourceOptions } from './surfaces/operations/services.js';

export interface AppOptions extends SourceOptions {
  clock?: Clock;
  log?: Logger;
}

async function standIn(
  config: Config,
  options: AppOptions,
  clock: Clock,
): Promise<{ source: Source; planners?: Planner[] } | undefined> {
  const { demo, files, dateFormat } = options;
  if (demo) {
    const [{ createDemoSource }, { createDemoPlanners }] = await Promise.all([
      import('./engine/sources/demo/demo-source.js'),
      import('./engine/catalog/demo-planners.js'),
    ]);
    const zone = config.HOURBRIDGE_TIMEZONE;
    return { source: createDemoSource(clock, zone), planners: createDemoPlanners(clock, zone) };
  }
  if (!files?.length) return undefined;
  return {
    source: await (await import('./engine/sources/files/file-source.js')).createFileSource({ files, dateFormat }),
  };
}

/** Builds everything from the settings. It starts no server and no background work. */
export async function createApp(config: Config, options: AppOptions = {}): Promise<App> {
  const settings = options.demo ? withoutServices(config) : config;
  const { clock = systemClock, log = createLogger(settings) } = options;
  const closer = new AbortController();
  setMaxListeners(0, closer.signal);
  const runtime = { clock, log, events: new EventEmitter<Events>(), closing: closer.signal };

  const local = await standIn(settings, options, clock);
  const { path, profile } = local ? { path: TEMPORARY } : await locateDatabase(settings, runtime);
  const db = openDatabase(path);
  try {
    const sharedTasks = createSharedTasks(db, runtime);
    const base = { ...runtime, settings, db, sharedTasks, rateLimits: storedRateLimits(db) };

    const token = local ? undefined : settings.TOGGL_API_TOKEN;
    const problem = token ? tokenProblem(token) : missingToken();
    const toggl = token && !problem ? createTogglClient(token, settings, base) : undefined;
    const source =
      local?.source ??
      (token && toggl ? createApiSource({ ...base, toggl, token, profile }) : absentSource(problem ?? missingToken()));

    if (options.demo) (await import('./engine/catalog/demo-planners.js')).saveDemoRules(db, clock);
    const linker = createLinker(db, settings);
    const mirror = createMirror({ ...base, source, findLinks: linker.finder });
    // Each is loaded only when it is set up, which spares every other command the wait.
    const fibery =
      (settings.FIBERY_URL ?? settings.FIBERY_API_TOKEN)
        ? (await import('./engine/catalog/fibery/fibery.js')).createFibery({ ...base, mirror })
        : undefined;
    const todoist = settings.TODOIST_API_TOKEN
      ? (await import('./engine/catalog/todoist/todoist.js')).createTodoist(
          { ...base, mirror },
          settings.TODOIST_API_TOKEN,
        )
      : undefined;
    const planners = local?.planners ?? [fibery, todoist].flatMap((service) => service?.planner ?? []);
    const catalog = createCatalog({ ...base, linker, planners });
    const reports = createReports({ ...base, mirror, catalog, linker });
    const access = createAccess({ ...base, mirror });
    const jobRuns = createJobRuns(clock);

    const services = {
      ...base,
      toggl,
      fibery,
      todoist,
      mirror,
      linker,
      catalog,
      reports,
      access,
      features: FEATURES,
      jobRuns,
    };
    const jobs = toggl ? await collect<Job>(FEATURES, (feature) => feature.jobs?.(services)) : [];
    if (options.demo) for (const feature of FEATURES) await feature.fillDemo?.(services);
    return {
      ...services,
      jobs: jobs.map((job) => jobRuns.watch(job)),
      async close() {
        closer.abort();
        await Promise.all([sharedTasks.idle(), reports.close()]);
        db.close();
        source.close?.();
      },
    };
  } catch (error) {
    db.close();
    throw error;
  }
}
