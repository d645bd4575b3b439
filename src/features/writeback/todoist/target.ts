import { randomUUID } from 'node:crypto';
import type { Todoist } from '../../../engine/catalog/todoist/todoist.js';
import type { Command } from '../../../connectors/todoist/client.js';
import type { Clock } from '../../../core/clock.js';
import { chunk } from '../../../core/collections.js';
import type { Day } from '../../../core/days.js';
import { AppError } from '../../../core/errors.js';
import type { Database } from '../../../store/database.js';
import { dropAddUuid, keepAddUuid, noteValue, writtenTo } from './sql.js';
import { commentFor, hoursIn, isOurComment, recipientsAfter } from './comment.js';
import { changeOf, type Change, type Tally, type Target } from '../target.js';

/** Ten of the longest comments still fit Todoist's limit on a request. */
const BATCH = 10;
/** A skipped command takes one more look to settle, and one more if that look finds no comment. */
const ROUNDS = 3;

/** The service as a whole is down or limiting us, so the next task would fare no better. */
const isOutage = (error: AppError): boolean => error.retryAfterSeconds !== undefined;

/**
 * Keeps one comment on each task. Two things rule out a second: a task's comments are read before each write, and a
 * command that adds one keeps its uuid in the database until its outcome is known, so that Todoist skips a repeat.
 */
export function todoistTarget(todoist: Todoist, since: Day, { db, clock }: { db: Database; clock: Clock }): Target {
  const destination = 'todoist';
  const contentOf = (tally: Tally): string => commentFor(tally, since);
  const note = ({ entity }: Tally, value: string | null): void =>
    noteValue(db, destination, { entityId: entity.id, value, checkedAt: clock.now() });
  const hoursBefore = new Map<Tally, number | null>();

  /** Undefined when the task already shows what it should. */
  async function commandFor(tally: Tally): Promise<Command | undefined> {
    const [taskId, content] = [tally.entity.remote_id ?? '', contentOf(tally)];
    const { id: ownerId } = await todoist.owner();
    const thread = await todoist.comments(taskId);
    const ours = thread.find((comment) => comment.posted_uid === ownerId && isOurComment(comment.content));
    if (!hoursBefore.has(tally)) hoursBefore.set(tally, hoursIn(ours?.content));
    const isRight = ours ? ours.content === content : tally.seconds === 0;
    note(tally, isRight ? content : null);
    if (isRight) return undefined;
    // An update names no recipients, or the thread would be notified every hour.
    if (ours) return { type: 'note_update', uuid: randomUUID(), args: { id: ours.id, content } };
    const uuid = keepAddUuid(db, destination, tally.entity.id, randomUUID());
    const recipients = recipientsAfter(thread, ownerId);
    const args = { item_id: taskId, content, ...(recipients.length > 0 && { uids_to_notify: recipients }) };
    return { type: 'note_add', uuid, temp_id: randomUUID(), args };
  }

  /** Returns the tallies whose comments have to be looked at again. */
  async function round(tallies: Tally[], changes: Map<Tally, Change>): Promise<Tally[]> {
    const sending: [Tally, Command][] = [];
    for (const tally of tallies) {
      try {
        const command = await commandFor(tally);
        if (command) sending.push([tally, command]);
        else if (changes.has(tally)) changes.set(tally, changeOf(tally, 'written'));
      } catch (error) {
        if (!(error instanceof AppError) || isOutage(error)) throw error;
        changes.set(tally, changeOf(tally, error.code === 'NOT_FOUND' ? 'skipped' : 'failed', error.message));
      }
    }
    if (sending.length === 0) return [];

    const results = await todoist.run(sending.map(([, command]) => command));
    return sending.flatMap(([tally, { type }], index) => {
      const result = results[index];
      // Whatever this uuid did is now done, and the next reading of the comments will show it.
      dropAddUuid(db, destination, tally.entity.id);
      if (result?.ok && (type === 'note_update' || result.id !== undefined)) {
        note(tally, contentOf(tally));
        changes.set(tally, changeOf(tally, 'written'));
        return [];
      }
      const error = result?.ok ? undefined : result?.error;
      changes.set(tally, changeOf(tally, 'failed', error?.message ?? 'Todoist did not confirm the comment.'));
      return error ? [] : [tally];
    });
  }

  return {
    system: 'todoist',
    writtenIds: () => [...writtenTo(db, destination).keys()],
    async write(tallies, { apply }) {
      const known = writtenTo(db, destination);
      const due = tallies.filter((tally) => known.get(tally.entity.id)?.value !== contentOf(tally));
      const rememberedHours = ({ entity }: Tally): number | null => hoursIn(known.get(entity.id)?.value);
      if (!apply) return due.map((tally) => ({ ...changeOf(tally, 'planned'), current_hours: rememberedHours(tally) }));

      const changes = new Map<Tally, Change>();
      let outage: AppError | undefined;
      for (let batch of chunk(due, BATCH)) {
        try {
          if (outage) throw outage;
          for (let turn = 0; turn < ROUNDS && batch.length > 0; turn++) batch = await round(batch, changes);
        } catch (error) {
          if (!(error instanceof AppError)) throw error;
          if (isOutage(error)) outage = error;
          for (const tally of batch) changes.set(tally, changeOf(tally, 'failed', error.message));
        }
      }
      return Array.from(changes, ([tally, change]) => ({ ...change, current_hours: hoursBefore.get(tally) ?? null }));
    },
  };
}
