import { createHmac } from 'node:crypto';
import type { Logger } from 'pino';
import { AppError } from '../../core/errors.js';
import { isSameSecret } from '../../core/secrets.js';
import { applyChanges, type Applied, type ChangeContext } from '../../engine/mirror/apply-changes.js';
import { boundWorkspace } from '../../engine/sources/toggl/api-source.js';
import type { Settings } from '../../core/settings/index.js';
import type { Database } from '../../store/database.js';
import { metaSlot, type Slot } from '../../store/meta.js';
import { readDelivery } from './delivery.js';

export const WEBHOOK_PATH = '/webhooks/toggl';

export interface ReceiverContext extends ChangeContext {
  settings: Settings;
  log: Logger;
}

export interface Receipt {
  validationCode: string | undefined;
  /** How many entries met each end. */
  counts: Record<Applied, number>;
}

export function lastEventAt(db: Database): Slot<number> {
  return metaSlot<number>(db, 'last-event');
}

function requireSignature(body: Buffer, signature: string | undefined, secret: string | undefined): void {
  if (!secret) throw new AppError('NOT_FOUND', 'Webhooks are off. Set TOGGL_WEBHOOK_SECRET and restart the server.');
  const expected = `sha256=${createHmac('sha256', secret).update(body).digest('hex')}`;
  if (!isSameSecret(signature?.toLowerCase() ?? '', expected)) {
    throw new AppError(
      'UNAUTHORIZED',
      'X-Webhook-Signature-256 is missing, or was not made with TOGGL_WEBHOOK_SECRET.',
    );
  }
}

/** Checks one delivery from Toggl and applies it. It makes no request. `body` must be the bytes as they arrived. */
export function receiveDelivery(context: ReceiverContext, body: Buffer, signature: string | undefined): Receipt {
  const { db, clock, log, settings } = context;
  requireSignature(body, signature, settings.TOGGL_WEBHOOK_SECRET);
  const { validationCode, changes, isOpaque } = readDelivery(body.toString(), boundWorkspace(db), clock.now());
  if (isOpaque) log.warn('a Toggl event names no entry; what it changed will show when the day expires');

  const counts = { applied: 0, ignored: 0, doubted: 0 };
  if (changes.length > 0) {
    db.write(() => {
      for (const outcome of applyChanges(context, changes)) counts[outcome]++;
      lastEventAt(db).set(clock.now());
    });
    log.debug(counts, 'received a Toggl event');
  }
  return { validationCode, counts };
}
