import { DAY } from '../../../core/clock.js';
import { addDays, daysBetween } from '../../../core/days.js';
import { monthsOf } from '../../../core/periods.js';
import { truncate } from '../../../core/text.js';
import { waitFor } from '../../../core/wait.js';
import type { Context } from '../../../surfaces/operations/operation.js';
import type { Services } from '../../../surfaces/operations/services.js';
import { loadMailings, type Destination, type Notice } from '../../digest/index.js';
import { measure, type Measured } from '../measure.js';
import { pathOf } from '../paths.js';
import type { Standing } from '../shapes.js';
import { monthText, publicSummary } from '../wording.js';
import { noteCrossings } from './crossings.js';
import { finishAlert } from './sql.js';

const WAIT_SECONDS = 300;
/** People enter the end of a month in the first days of the next. */
const LATE_DAYS = 7;
/** An address that has refused an alert for this long is not tried for ever. */
const RETRY_MS = 3 * DAY;

function noticeOf(standing: Standing, percent: number, publicUrl: string | undefined): Notice {
  const noun = standing.is_estimate ? 'estimate' : 'budget';
  return {
    title: `${truncate(standing.name, 80)} has reached ${percent}% of its ${noun}${monthText(standing)}`,
    lines: [`${publicSummary(standing)}.`],
    links: publicUrl ? [{ text: `See the ${noun}`, url: publicUrl + pathOf(standing) }] : [],
  };
}

async function measureWatched(context: Context): Promise<Measured[]> {
  const { settings, mirror } = context.services;
  const kinds = settings.BUDGET_ALERTS;
  const { measured } = await measure(context, { kinds });
  if (!measured.some(({ budget }) => budget.per === 'month')) return measured;
  const { today } = mirror.knownCalendar();
  const { start } = monthsOf(today, 1);
  if (daysBetween(start, today) >= LATE_DAYS) return measured;
  const lastMonth = await measure(context, {
    kinds: kinds.filter((kind) => kind !== 'estimates'),
    only: ({ per }) => per === 'month',
    endDay: addDays(start, -1),
  });
  return [...lastMonth.measured, ...measured];
}

/** Sends an alert for each threshold that a whole and fresh figure has newly crossed. */
export async function checkBudgets(
  services: Services,
  destinations: Destination[],
  switchedOnAt: Partial<Record<string, number>>,
): Promise<void> {
  const { db, clock, log, mirror, settings } = services;
  const { sendNotices } = await loadMailings();
  const wait = waitFor(WAIT_SECONDS, { background: true });
  const caller = { level: 'read', seesMoney: settings.BUDGET_ALERTS.includes('money') } as const;
  const all = await measureWatched({ services, caller, wait });
  const sure = all.filter(({ standing }) => standing.complete && !standing.stale);
  if (sure.length === 0) return;
  await mirror.requireNoDoubt(wait);

  const alerts = db.write(() => sure.map((measured) => noteCrossings(services, measured, switchedOnAt)));
  for (const [index, { standing }] of sure.entries()) {
    const alert = alerts[index];
    if (!alert?.day) continue;
    const notice = noticeOf(standing, alert.percent, settings.HOURBRIDGE_PUBLIC_URL);
    // Any key may read the ledger, so the topic tells neither the budget nor the percentage.
    const edition = { topic: `budget:${alert.id}`, start: alert.day, end: alert.day };
    const notices = destinations.map((to) => ({ to, notice }));
    const results = await sendNotices(services, edition, notices);
    for (const { channel, outcome, error } of results) {
      if (outcome === 'sent') log.info({ topic: edition.topic, channel }, 'budget alert sent');
      else if (error) log.warn({ topic: edition.topic, channel, outcome }, error);
    }
    const isRetried =
      results.some(({ outcome }) => outcome === 'failed') && clock.now() - (alert.dueAt ?? 0) < RETRY_MS;
    if (!isRetried) finishAlert(db, alert.id);
  }
}
