import { isRecent, SECOND, type Clock } from '../../core/clock.js';
import type { Directory } from '../../core/entries.js';
import { AppError } from '../../core/errors.js';
import { timeLeft, type Wait } from '../../core/wait.js';
import type { Database } from '../../store/database.js';
import { markLimitedSince, requireReadsFor } from '../../store/days.js';
import { metaSlot } from '../../store/meta.js';
import { saveMembers } from '../../store/people.js';
import type { SharedTasks } from '../../store/shared-tasks.js';
import type { Source } from '../sources/source.js';

export type Account = Omit<Directory, 'members'> & { fetchedAt: number; memberIds?: number[] };

/** The members, and the account through which they are seen. */
export interface Roster {
  known(): Account | undefined;
  /** Throws only when there is no earlier copy to fall back on; otherwise a failure comes back as `problem`. */
  ensure(maxAgeMs: number, wait: Wait): Promise<{ account: Account; fetched: boolean; problem?: AppError }>;
}

interface RosterOptions {
  db: Database;
  source: Source;
  sharedTasks: SharedTasks;
  clock: Clock;
  /** How long background work leaves a failure alone. */
  restMs: number;
}

export function createRoster({ db, source, sharedTasks, clock, restMs }: RosterOptions): Roster {
  const subject = `account:${source.id}`;
  const slot = metaSlot<Account>(db, subject);

  return {
    known: () => slot.get(),

    async ensure(maxAgeMs, wait) {
      const since = clock.now() - maxAgeMs;
      const { background = false, spare, signal } = wait;
      const { waited, unfinished, failure } = await sharedTasks.ensure({
        pending: () => (isRecent(slot.get()?.fetchedAt, since, clock.now()) ? [] : [subject]),
        async run() {
          const { members, ...account } = await source.directory({ background, spare });
          db.write(() => {
            // The rights were lost at some time since the last look, so what was fetched meanwhile may be short.
            const before = slot.get();
            if (before?.admin && !account.admin) markLimitedSince(db, before.fetchedAt);
            // Time loses its author when the account is deleted, with no change that a check could see.
            const memberIds = members.map(({ id }) => id);
            const left = account.admin ? (before?.memberIds?.filter((id) => !memberIds.includes(id)) ?? []) : [];
            if (left.length > 0) requireReadsFor(db, left);
            saveMembers(db, members, account.admin);
            slot.set({ ...account, memberIds, fetchedAt: clock.now() });
          });
        },
        waitMs: source.kind === 'api' ? timeLeft(wait) : 60 * SECOND,
        retryAfterMs: background ? restMs : 0,
        obstacle: (remainingMs) => source.obstacle?.(remainingMs, background, spare),
        background,
        signal,
      });

      const account = slot.get();
      if (account && unfinished.length === 0) return { account, fetched: waited };
      const problem =
        failure ??
        new AppError('INCOMPLETE_RANGE', 'Toggl has not answered yet. Ask again shortly.', { retryAfterSeconds: 5 });
      if (!account) throw problem;
      return { account, fetched: false, problem };
    },
  };
}
