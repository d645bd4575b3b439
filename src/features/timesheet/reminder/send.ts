import { LOCAL_ADMIN } from '../../../core/callers.js';
import { sumOf } from '../../../core/collections.js';
import type { Range } from '../../../core/days.js';
import { AppError } from '../../../core/errors.js';
import { asRangeInput } from '../../../core/periods.js';
import type { Wait } from '../../../core/wait.js';
import type { Freshness } from '../../../engine/mirror/freshness.js';
import { QUERIES } from '../../../engine/reports/queries.js';
import { findPersonIds } from '../../../store/people.js';
import type { Services } from '../../../surfaces/operations/services.js';
import { loadMailings, type AddressedNotice, type SendResult } from '../../digest/index.js';
import { readTimesheet } from '../read.js';
import { reminderOf, TOPIC } from './message.js';

interface RemindOptions {
  wait: Wait;
  /** The period's days are fetched again unless they were since this time. */
  dueAt?: number;
  force?: boolean | undefined;
  dryRun?: boolean;
}

function requireSure({ complete, stale, warnings }: Freshness): void {
  if (!complete || stale) throw new AppError('INCOMPLETE_RANGE', ['Nobody was reminded.', ...warnings].join(' '));
}

/** Mails each person who has something to do, once for a period. Throws, having sent nothing, if a figure is in doubt. */
export async function remind(services: Services, range: Range, options: RemindOptions): Promise<SendResult[]> {
  const { db, clock, mirror, reports, settings } = services;
  const { wait, dueAt = 0 } = options;
  const { memberDestinations, sendNotices } = await loadMailings();

  await mirror.ensure(range, wait, { strict: true, freshSince: Math.max(clock.now() - mirror.ttlMs, dueAt - 1) });
  const { account } = await mirror.roster.ensure(mirror.ttlMs, wait);
  const asked = { ...asRangeInput(range), user_id: account.admin ? undefined : String(account.ownerId) };
  const { timesheet, freshness } = await readTimesheet(asked, { services, caller: LOCAL_ADMIN, wait });
  requireSure(freshness);

  const unreviewed = await reports.select({ ...asked, matched: false, overhead: 'false' }, { wait });
  requireSure(unreviewed.freshness);
  const { selection } = unreviewed;
  const { rows } = await reports.run(QUERIES.summarize, {
    selection,
    groupBy: ['user'],
    weekStart: 1,
    order: 'longest',
  });
  await mirror.requireNoDoubt(wait);

  const notices = memberDestinations(services).flatMap((to): AddressedNotice[] => {
    const ids = findPersonIds(db, to.recipient).map(String);
    const isOwn = ({ user }: { user?: { id: string } | undefined }): boolean => ids.includes(user?.id ?? '');
    const outstanding = {
      // An email stands for all of a person's accounts, and an id for one.
      userId: ids.length === 1 ? ids.join() : to.recipient,
      days: timesheet.people.filter(isOwn).flatMap(({ days }) => days),
      unreviewedSeconds: sumOf(rows.filter(isOwn), (row) => row.duration_seconds),
    };
    const notice = reminderOf(outstanding, range, settings.HOURBRIDGE_PUBLIC_URL ?? '');
    return notice ? [{ to, notice }] : [];
  });
  return sendNotices(services, { topic: TOPIC, ...range }, notices, options);
}
