import { isoSeconds } from '../../core/clock.js';
import { describeRange } from '../../core/days.js';
import { plural } from '../../core/text.js';
import type { FeatureGauge, StatusSection } from '../../surfaces/feature.js';
import { channelsOf } from './destinations.js';
import { asTheyStand } from './ledger.js';
import { nextRun } from './schedule.js';
import type { DigestServices } from './services.js';
import { digestStatusSchema, type DigestStatus } from './shapes.js';
import { countDeliveries, deliveriesOf, listDeliveries, type Delivery } from './sql/deliveries.js';
import { scheduleOf, storedTimetable } from './timetable.js';

function latestPeriod({ db, sharedTasks }: DigestServices): DigestStatus['latest'] {
  const [newest] = listDeliveries(db, 1).deliveries;
  if (!newest) return null;
  const counts: Record<Delivery['state'], number> = { sending: 0, sent: 0, failed: 0, unknown: 0 };
  for (const { state } of asTheyStand(deliveriesOf(db, newest), sharedTasks)) counts[state]++;
  return { start_date: newest.start, end_date: newest.end, counts };
}

/** Null when nothing is scheduled: without a channel, and for a file or the demo. */
export function digestStatus(services: DigestServices): DigestStatus | null {
  const { settings, db, clock, mirror } = services;
  const channels = channelsOf(settings);
  if (channels.length === 0 || mirror.source.kind !== 'api') return null;

  const next = nextRun(scheduleOf(settings), clock.now(), mirror.knownCalendar().timeZone);
  const open = storedTimetable(db).get()?.run;
  // `digest send` may have delivered what the run was waiting to try again.
  const isMended = open?.failures && deliveriesOf(db, open.period.range).every(({ state }) => state !== 'failed');
  const run = isMended ? undefined : open;
  return {
    schedule: settings.DIGEST_SCHEDULE,
    period: settings.DIGEST_PERIOD,
    channels,
    next_run_at: next === undefined ? null : isoSeconds(next),
    waiting: run
      ? {
          start_date: run.period.range.start,
          end_date: run.period.range.end,
          reason: run.reason,
          retry_at: isoSeconds(run.retryAt),
        }
      : null,
    latest: latestPeriod(services),
  };
}

function digestFacts({
  schedule,
  period,
  channels,
  next_run_at: next,
  waiting,
  latest,
}: DigestStatus): [string, string][] {
  const days = ({ start_date: start, end_date: end }: { start_date: string; end_date: string }): string =>
    describeRange({ start, end });
  const counts = Object.entries(latest?.counts ?? {}).flatMap(([state, count]) =>
    count > 0 ? `${count} ${state}` : [],
  );
  const facts: [string, string][] = [
    ['Next digest', `${next ?? 'never'} (${schedule}): ${period} by ${channels.join(', ')}`],
    ['Last digest', latest ? `${days(latest)}: ${counts.join(', ')}` : 'none yet'],
  ];
  if (waiting) facts.push(['Digest waiting', `${days(waiting)}: ${waiting.reason} Next try at ${waiting.retry_at}.`]);
  return facts;
}

function digestProblems({ waiting, latest }: DigestStatus): string[] {
  const { failed = 0, unknown = 0 } = latest?.counts ?? {};
  const some = (count: number): string => `${plural(count, 'delivery', 'deliveries')} of the last digest`;
  return [
    waiting !== null && `${waiting.reason} It is tried again at ${waiting.retry_at}.`,
    failed > 0 && `${some(failed)} failed. The Digest page says why, and \`hourbridge digest send\` tries again.`,
    unknown > 0 && `${some(unknown)} may not have arrived. If it did not, run \`hourbridge digest send --force\`.`,
  ].filter((problem) => typeof problem === 'string');
}

export const digestSection: StatusSection<DigestStatus> = {
  name: 'digest',
  schema: digestStatusSchema,
  read: digestStatus,
  facts: digestFacts,
  problems: digestProblems,
};

export const deliveriesGauge: FeatureGauge = {
  name: 'digest_deliveries',
  help: "Rows in the digest's ledger",
  labelNames: ['channel', 'state'],
  read: ({ db }) => countDeliveries(db).map(({ count, ...labels }) => [labels, count]),
};
