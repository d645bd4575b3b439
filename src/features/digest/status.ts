import { isoSeconds } from '../../core/clock.js';
import { describeRange } from '../../core/days.js';
import { plural } from '../../core/text.js';
import type { FeatureGauge, StatusSection } from '../../surfaces/feature.js';
import { channelsOf, digestMailing } from './destinations.js';
import { asTheyStand } from './ledger.js';
import { nextRun } from './schedule.js';
import type { DigestServices } from './services.js';
import { digestStatusSchema, type DigestStatus } from './shapes.js';
import {
  countDeliveries,
  deliveriesOf,
  DIGEST,
  listDeliveries,
  type Channel,
  type Delivery,
} from './sql/deliveries.js';
import { scheduleOf, storedTimetable, type Mailing } from './timetable.js';

function latestPeriod({ db, sharedTasks }: DigestServices, topic: string): DigestStatus['latest'] {
  const [newest] = listDeliveries(db, topic, 1).deliveries;
  if (!newest) return null;
  const counts: Record<Delivery['state'], number> = { sending: 0, sent: 0, failed: 0, unknown: 0 };
  for (const { state } of asTheyStand(deliveriesOf(db, newest), sharedTasks)) counts[state]++;
  return { start_date: newest.start, end_date: newest.end, counts };
}

/** Null when nothing is scheduled: without a channel, and for a file or the demo. */
export function mailingStatus(
  services: DigestServices,
  mailing: Mailing | undefined,
  channels: Channel[],
): DigestStatus | null {
  const { db, clock, mirror } = services;
  if (!mailing || mirror.source.kind !== 'api') return null;

  const { topic, schedule, period } = mailing;
  const next = nextRun(scheduleOf(mailing), clock.now(), mirror.knownCalendar().timeZone);
  const open = storedTimetable(db, topic).get()?.run;
  // Sending by hand may have delivered what the run was waiting to try again.
  const isMended =
    open?.failures && deliveriesOf(db, { topic, ...open.period.range }).every(({ state }) => state !== 'failed');
  const run = isMended ? undefined : open;
  return {
    schedule,
    period,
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
    latest: latestPeriod(services, topic),
  };
}

export function digestStatus(services: DigestServices): DigestStatus | null {
  return mailingStatus(services, digestMailing(services.settings), channelsOf(services.settings));
}

function factsOf(
  topic: string,
  { schedule, period, channels, next_run_at: next, waiting, latest }: DigestStatus,
): [string, string][] {
  const days = ({ start_date: start, end_date: end }: { start_date: string; end_date: string }): string =>
    describeRange({ start, end });
  const counts = Object.entries(latest?.counts ?? {}).flatMap(([state, count]) =>
    count > 0 ? `${count} ${state}` : [],
  );
  const facts: [string, string][] = [
    [`Next ${topic}`, `${next ?? 'never'} (${schedule}): ${period} by ${channels.join(', ')}`],
    [`Last ${topic}`, latest ? `${days(latest)}: ${counts.join(', ')}` : 'none yet'],
  ];
  if (waiting)
    facts.push([
      `${topic.charAt(0).toUpperCase()}${topic.slice(1)} waiting`,
      `${days(waiting)}: ${waiting.reason} Next try at ${waiting.retry_at}.`,
    ]);
  return facts;
}

function problemsOf(topic: string, command: string, { waiting, latest }: DigestStatus): string[] {
  const { failed = 0, unknown = 0 } = latest?.counts ?? {};
  const some = (count: number): string => `${plural(count, 'delivery', 'deliveries')} of the last ${topic}`;
  const reasons = topic === DIGEST ? 'The Digest page' : `\`hourbridge digest history --topic ${topic}\``;
  return [
    waiting !== null && `${waiting.reason} It is tried again at ${waiting.retry_at}.`,
    failed > 0 && `${some(failed)} failed. ${reasons} says why, and \`${command}\` tries again.`,
    unknown > 0 && `${some(unknown)} may not have arrived. If it did not, run \`${command} --force\`.`,
  ].filter((problem) => typeof problem === 'string');
}

/** `command` is the one that sends the topic by hand. */
export function mailingSection(
  topic: string,
  command: string,
  read: StatusSection<DigestStatus>['read'],
): StatusSection<DigestStatus> {
  return {
    name: topic,
    schema: digestStatusSchema,
    read,
    facts: (status) => factsOf(topic, status),
    problems: (status) => problemsOf(topic, command, status),
  };
}

export const digestSection = mailingSection(DIGEST, 'hourbridge digest send', digestStatus);

export const deliveriesGauge: FeatureGauge = {
  name: 'digest_deliveries',
  help: "Rows in the digest's ledger",
  labelNames: ['channel', 'state'],
  read: ({ db }) => countDeliveries(db).map(({ count, ...labels }) => [labels, count]),
};
