import { UnknownOutcome } from '../../connectors/client.js';
import { toAppError } from '../../core/errors.js';
import { abandoned, asTheyStand, isRepeatable, SENDER } from './ledger.js';
import type { DigestServices } from './services.js';
import type { SendResult } from './shapes.js';
import {
  deliveriesOf,
  findDelivery,
  saveDelivery,
  unfinishedDeliveries,
  writeDurably,
  type Delivery,
  type Destination,
  type Edition,
} from './sql/deliveries.js';

/** Makes a destination's message, and gives back the step that sends it. Nothing leaves before that is called. */
export type PrepareDelivery = (destination: Destination) => Promise<() => Promise<void>> | (() => Promise<void>);

export interface Repeats {
  /** Also where the outcome is unknown. */
  force?: boolean | undefined;
  /** Also where it was delivered. */
  resend?: boolean | undefined;
}

/** Why not to send, given what the ledger has. */
function heldBack(delivery: Delivery | undefined, { force, resend }: Repeats): SendResult | undefined {
  if (!delivery || delivery.state === 'failed') return undefined;
  const { channel, recipient, state, error } = delivery;
  if (state === 'sent') return resend ? undefined : { channel, recipient, outcome: 'already_sent', error: null };
  if (state === 'unknown') return force ? undefined : { channel, recipient, outcome: 'unknown', error };
  return { channel, recipient, outcome: 'unknown', error: 'Another process is sending it now.' };
}

async function deliver(
  { db, clock, log }: DigestServices,
  edition: Edition,
  destination: Destination,
  prepareDelivery: PrepareDelivery,
  options: Repeats,
): Promise<SendResult> {
  const early = heldBack(findDelivery(db, edition, destination), options);
  if (early) return early;
  const send = await prepareDelivery(destination);

  // The claim keeps senders apart, but it lapses if its process stalls. This transaction is what rules out a second copy.
  const { held, before, intent } = writeDurably(db, () => {
    const before = findDelivery(db, edition, destination);
    const attempts = (before?.attempts ?? 0) + 1;
    const intent: Delivery = { ...edition, ...destination, state: 'sending', attempts, at: clock.now(), error: null };
    const held = heldBack(before, options);
    if (!held) saveDelivery(db, intent);
    return { held, before, intent };
  });
  if (held) return held;

  const { outcome, error } = await send().then(
    () => ({ outcome: 'sent' as const, error: null }),
    (thrown: unknown) => {
      const known = toAppError(thrown);
      if (known !== thrown) log.error({ err: thrown }, `${edition.topic} delivery failed`);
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

/** What sending would come to, by the ledger alone. Unless `isOpen`, there is nothing to do. */
export function planDeliveries(
  { db, sharedTasks }: DigestServices,
  edition: Edition,
  destinations: Destination[],
  options: Repeats,
): { plan: SendResult[]; isOpen: boolean } {
  const ledger = asTheyStand(deliveriesOf(db, edition), sharedTasks);
  const plan = destinations.map(({ channel, recipient }): SendResult => {
    const delivery = ledger.find((one) => one.channel === channel && one.recipient === recipient);
    return heldBack(delivery, options) ?? { channel, recipient, outcome: 'would_send', error: null };
  });
  const isOpen =
    plan.some(({ outcome }) => outcome === 'would_send') || ledger.some(({ state }) => state === 'sending');
  return { plan, isOpen };
}

/** Sends to each destination that the ledger does not have yet, and records how it went. */
export function deliverAll(
  services: DigestServices,
  edition: Edition,
  destinations: Destination[],
  prepareDelivery: PrepareDelivery,
  options: Repeats,
): Promise<SendResult[]> {
  return asOnlySender(services, async () => {
    const results: SendResult[] = [];
    for (const destination of destinations) {
      // A shutdown lets the message under way finish, and leaves the others for the next start.
      services.closing.throwIfAborted();
      results.push(await deliver(services, edition, destination, prepareDelivery, options));
    }
    return results;
  });
}
