import type { Channel, Delivery } from './sql/deliveries.js';
import type { SharedTasks } from '../../store/shared-tasks.js';

/** The claim that a process holds for as long as it is sending. */
export const SENDER = 'digest:send';

/** Writing the file or the entity a second time leaves one of it, so these are never in doubt. */
export function isRepeatable(channel: Channel): boolean {
  return channel === 'file' || channel === 'fibery';
}

/** What a delivery comes to when its process ended between recording the intent and recording the outcome. */
export function abandoned(delivery: Delivery): Delivery {
  return {
    ...delivery,
    state: isRepeatable(delivery.channel) ? 'failed' : 'unknown',
    error: 'hourbridge stopped in mid-send.',
  };
}

/** The ledger as it should be read: `sending` holds only while a sender is alive. */
export function asTheyStand(deliveries: Delivery[], sharedTasks: SharedTasks): Delivery[] {
  if (sharedTasks.isUnderWay(SENDER)) return deliveries;
  return deliveries.map((delivery) => (delivery.state === 'sending' ? abandoned(delivery) : delivery));
}
