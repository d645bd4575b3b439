import { UnknownOutcome } from '../../connectors/client.js';
import { toAppError } from '../../core/errors.js';
import type { Wait } from '../../core/wait.js';
import {
  deliveriesOf,
  findDelivery,
  saveDelivery,
  unfinishedDeliveries,
  writeDurably,
  type Delivery,
  type Destination,
} from './sql/deliveries.js';
import { deliveryPreparer, type PrepareDelivery } from './channels/prepare-delivery.js';
import { destinationsOf } from './destinations.js';
import { gather } from './gather.js';
import { abandoned, asTheyStand, isRepeatable, SENDER } from './ledger.js';
import type { Period } from './period.js';
import type { DigestServices } from './services.js';
import type { SendResult } from './shapes.js';

export interface SendOptions {
  wait: Wait;
  includes: (destination: Destination) => boolean;
  /** Also where the outcome is unknown. */
  force?: boolean | undefined;
  /** Also where it was delivered. */
  resend?: boolean | undefined;
  dryRun?: boolean | undefined;
  dueAt?: number;
}

/** Why not to send, given what the ledger has. */
function heldBack(delivery: Delivery | undefined, { force, resend }: SendOptions): SendResult | undefined {
  if (!delivery || delivery.state === 'failed') return undefined;
  const { channel, recipient, state, error } = delivery;
  if (state === 'sent') return resend ? undefined : { channel, recipient, outcome: 'already_sent', error: null };
  if (state === 'unknown') return force ? undefined : { channel, recipient, outcome: 'unknown', error };
  return { channel, recipient, outcome: 'unknown', error: 'Another process is sending it now.' };
}

async function deliver(
  { db, clock, log }: DigestServices,
  { range }: Period,
  destination: Destination,
  prepareDelivery: PrepareDelivery,
  options: SendOptions,
): Promise<SendResult> {
  const early = heldBack(findDelivery(db, range, destination), options);
  if (early) return early;
  const send = await prepareDelivery(destination);

  // The claim keeps senders apart, but it lapses if its process stalls. This transaction is what rules out a second copy.
  const { held, before, intent } = writeDurably(db, () => {
    const before = findDelivery(db, range, destination);
    const attempts = (before?.attempts ?? 0) + 1;
    const intent: Delivery = { ...range, ...destination, state: 'sending', attempts, at: clock.now(), error: null };
    const held = heldBack(before, options);
    if (!held) saveDelivery(db, intent);
    return { held, before, intent };
  });
  if (held) return held;

  const { outcome, error } = await send().then(
    () => ({ outcome: 'sent' as const, error: null }),
    (thrown: unknown) => {
      const known = toAppError(thrown);
      if (known !== thrown) log.error({ err: thrown }, 'digest delivery failed');
      const isInDoubt = thrown instanceof UnknownOutcome && !isRepeatable(destination.channel);
      return { outcome: isInDoubt ? ('unknown' as const) : ('failed' as const), error: known.message };
    },
  );
  // A forced try that fails does not undo the earlier one, and must not open the way to an unforced repeat.
  const keepsEarlier = outcome === 'failed' && before && before.state !== 'failed';
  saveDelivery(
    db,
    keepsEarlier ? { ...before, attempts: intent.attempts } : { ...intent, state: outcome, at: clock.now(), error },
  );
  return { ...destination, outcome, error };
}

/** Runs `work` once no other process is sending. Closing the app waits for it. */
function asOnlySender<T>({ sharedTasks, db }: DigestServices, work: () => Promise<T>): Promise<T> {
  return sharedTasks.exclusively(SENDER, async () => {
    db.write(() => unfinishedDeliveries(db).forEach((delivery) => saveDelivery(db, abandoned(delivery))));
    return work();
  });
}

/** Delivers a period's digest wherever the ledger does not have it yet. Throws, having sent nothing, unless the hours are whole and fresh. */
export async function sendDigest(
  services: DigestServices,
  period: Period,
  options: SendOptions,
): Promise<SendResult[]> {
  const { db, mirror, sharedTasks, settings, closing } = services;
  const { wait, dueAt, dryRun, includes } = options;
  if (settings.DIGEST_PERSONAL) await mirror.roster.ensure(Infinity, wait);

  // The ledger comes first, so that a call with nothing to do costs no request.
  const ledger = asTheyStand(deliveriesOf(db, period.range), sharedTasks);
  const plan = destinationsOf(services)
    .filter(includes)
    .map(({ channel, recipient }): SendResult => {
      const delivery = ledger.find((one) => one.channel === channel && one.recipient === recipient);
      return heldBack(delivery, options) ?? { channel, recipient, outcome: 'would_send', error: null };
    });
  const isOpen =
    plan.some(({ outcome }) => outcome === 'would_send') || ledger.some(({ state }) => state === 'sending');
  if (dryRun || !isOpen) return plan;

  const prepareDelivery = deliveryPreparer(services, await gather(services, period, { wait, strict: true, dueAt }));
  return asOnlySender(services, async () => {
    const results: SendResult[] = [];
    for (const destination of destinationsOf(services).filter(includes)) {
      // A shutdown lets the message under way finish, and leaves the others for the next start.
      closing.throwIfAborted();
      results.push(await deliver(services, period, destination, prepareDelivery, options));
    }
    return results;
  });
}
