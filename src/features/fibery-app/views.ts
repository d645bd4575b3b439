import { setImmediate } from 'node:timers/promises';
import { DAY, type Clock } from '../../core/clock.js';
import type { Day } from '../../core/days.js';
import { AppError } from '../../core/errors.js';
import { VERSION } from '../../core/version.js';
import { nextTick } from '../../store/changes.js';
import type { Database } from '../../store/database.js';
import { deleteSomeRowStates } from './sql/rows.js';
import {
  beginPass,
  deleteView,
  findView,
  expireOldViews,
  isPassOf,
  passesOfChannel,
  retiredViews,
  upsertView,
} from './sql/views.js';
import { baselineOf } from './baseline.js';
import type { Cursor } from './paging.js';

/** A copy that has not synced for this long gets a full sync. */
const RETENTION_MS = 30 * DAY;
/** Callers choose their own filters and account ids, and each choice takes room on the disk. */
const VIEWS_PER_KEY = 100;
const DELETES_AT_ONCE = 10_000;

export interface View {
  /** Stands for everything that decides which rows the caller gets. */
  signature: string;
  /** Stands for the Fibery account and the type. */
  channel: string;
  keyId: number | null;
}

export interface OpenView {
  viewId: number;
  cursor: Cursor;
}

export function startPass(
  db: Database,
  clock: Clock,
  view: View,
  lastSynchronizedAt: number | null,
  lastDay: Day,
): OpenView {
  const { signature, channel, keyId } = view;
  const now = clock.now();
  return db.write(() => {
    const viewId = upsertView(db, { signature, keyId, now });
    expireOldViews(db, { before: now - RETENTION_MS, viewsPerKey: VIEWS_PER_KEY });
    const since = baselineOf(passesOfChannel(db, channel), viewId, lastSynchronizedAt);
    const pass = beginPass(db, {
      viewId,
      channel,
      askedSince: lastSynchronizedAt,
      beganAt: now,
      tick: nextTick(db),
      lastDay,
      release: VERSION,
    });
    return { viewId, cursor: { pass, since, after: null } };
  });
}

export function resumePass(db: Database, { signature }: View, cursor: Cursor): OpenView {
  const viewId = findView(db, signature);
  if (viewId !== undefined && isPassOf(db, cursor.pass, viewId)) return { viewId, cursor };
  throw new AppError('INVALID_PARAMS', 'The key, filters or settings changed during this sync. Sync again.');
}

export async function deleteRetiredViews(db: Database, closing: AbortSignal): Promise<void> {
  for (const id of retiredViews(db)) {
    while (deleteSomeRowStates(db, id, DELETES_AT_ONCE) > 0) await setImmediate(undefined, { signal: closing });
    deleteView(db, id);
  }
}
