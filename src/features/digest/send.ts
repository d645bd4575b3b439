import type { Wait } from '../../core/wait.js';
import { deliveryPreparer } from './channels/prepare-delivery.js';
import { deliverAll, planDeliveries, type Repeats } from './deliver.js';
import { destinationsOf } from './destinations.js';
import { gather } from './gather.js';
import type { Period } from './period.js';
import type { DigestServices } from './services.js';
import type { SendResult } from './shapes.js';
import { DIGEST, type Destination } from './sql/deliveries.js';

export interface SendOptions extends Repeats {
  wait: Wait;
  includes: (destination: Destination) => boolean;
  dryRun?: boolean | undefined;
  dueAt?: number;
}

/** Delivers a period's digest wherever the ledger does not have it yet. Throws, having sent nothing, unless the hours are whole and fresh. */
export async function sendDigest(
  services: DigestServices,
  period: Period,
  options: SendOptions,
): Promise<SendResult[]> {
  const { wait, dueAt, dryRun, includes } = options;
  const edition = { topic: DIGEST, ...period.range };
  if (services.settings.DIGEST_PERSONAL) await services.mirror.roster.ensure(Infinity, wait);

  // The ledger comes first, so that a call with nothing to do costs no request.
  const { plan, isOpen } = planDeliveries(services, edition, destinationsOf(services).filter(includes), options);
  if (dryRun || !isOpen) return plan;

  const prepareDelivery = deliveryPreparer(services, await gather(services, period, { wait, strict: true, dueAt }));
  // Gathering may have renewed the list of members.
  return deliverAll(services, edition, destinationsOf(services).filter(includes), prepareDelivery, options);
}
