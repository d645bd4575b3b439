import type { Check } from '../../core/checks.js';
import { AppError } from '../../core/errors.js';
import type { JobState } from '../../core/job-runs.js';
import { collect, type StatusSection } from '../../surfaces/feature.js';
import { checkSettingNames, latestChecks, type LatestChecks } from '../../surfaces/operations/checks.js';
import { execute, type Context } from '../../surfaces/operations/operation.js';
import { loadSyncStatus, type MirrorStatus } from '../sync/index.js';

/** The page has these as they are now, so an old verdict would only contradict it. */
const KNOWN_LIVE = new Set(['quota', 'removals']);

export interface Status {
  /** Undefined without a usable Toggl token. */
  mirror: MirrorStatus | undefined;
  checks: LatestChecks | undefined;
  jobs: readonly JobState[];
  sections: { name: string; facts: [name: string, value: string][] }[];
  /** Failures first. */
  problems: Check[];
}

const failed = (name: string, message: string): Check => ({ name, status: 'failed', message });
const warning = (name: string, message: string): Check => ({ name, status: 'warning', message });

/** Background work stops short of the quota by design, and goes on by itself. */
export const isWaiting = ({ failure }: JobState): boolean => failure?.code === 'RATE_LIMITED';

function mirrorProblems({ quota, backoff_until: backoff, last_error: error }: MirrorStatus): Check[] {
  return [
    error && error.code !== 'RATE_LIMITED' && failed('last fetch', error.message),
    quota?.remaining === 0 &&
      warning('quota', `It is used up. Wait until ${quota.resets_at}; stored days are still served.`),
    backoff !== null && warning('Toggl', `It has asked for a pause. Fetching goes on by itself at ${backoff}.`),
  ].flatMap((problem) => problem || []);
}

async function readMirror(context: Context): Promise<{ mirror?: MirrorStatus; problems: Check[] }> {
  try {
    const { data, metadata } = await execute(await loadSyncStatus(context.services.features), {}, context);
    const warnings = (metadata?.warnings ?? []).map((message) => warning('Toggl', message));
    return { mirror: data, problems: [...mirrorProblems(data), ...warnings] };
  } catch (error) {
    if (!(error instanceof AppError) || error.code !== 'SERVICE_NOT_INITIALIZED') throw error;
    return { problems: [failed('token', error.message)] };
  }
}

/** From what is stored. It makes no request. */
export async function gatherStatus(context: Context): Promise<Status> {
  const { services } = context;
  const { mirror, problems } = await readMirror(context);
  const latest = latestChecks(services);
  const checks = latest && { ...latest, checks: latest.checks.filter(({ name }) => !KNOWN_LIVE.has(name)) };
  const jobs = services.jobRuns.states;
  const sections = (await collect<StatusSection>(services.features, (feature) => feature.status?.()))
    .map((section) => ({ section, value: section.read(services) }))
    .filter(({ value }) => value !== null);

  const found = [
    ...checkSettingNames(services.settings),
    // What was found with other settings may be just what has since been mended.
    ...(checks?.isCurrent ? checks.checks : []),
    ...problems,
    ...jobs.flatMap((job) => (job.failure && !isWaiting(job) ? failed(`${job.name} job`, job.failure.message) : [])),
    ...sections.flatMap(
      ({ section, value }) => section.problems?.(value).map((text) => warning(section.name, text)) ?? [],
    ),
  ];
  return {
    mirror,
    checks,
    jobs,
    sections: sections.map(({ section, value }) => ({ name: section.name, facts: section.facts(value) })),
    problems: (['failed', 'warning'] as const)
      .flatMap((status) => found.filter((check) => check.status === status))
      // One cause shows in several places, as when a revoked token fails a check and two jobs.
      .filter(({ message }, at, all) => !all.slice(0, at).some((earlier) => message.includes(earlier.message))),
  };
}
