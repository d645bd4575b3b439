import { z } from 'zod';
import { isoSeconds } from '../../../core/clock.js';
import { asTheyStand } from '../ledger.js';
import { deliverySchema } from '../shapes.js';
import { DIGEST, listDeliveries } from '../sql/deliveries.js';
import { count, MAX_PAGE_SIZE, text } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';

export const listDigestDeliveries = defineOperation({
  name: 'list_digest_deliveries',
  title: 'Digest deliveries',
  description: "Who was sent which period's digest, and how it went. The latest period comes first.",
  input: z.strictObject({
    limit: count(MAX_PAGE_SIZE).default(50).describe('How many to list. Default 50'),
    topic: text.default(DIGEST).describe('What was sent: digest (default) or reminder'),
  }),
  output: z.object({ deliveries: z.array(deliverySchema), total: z.number() }),
  access: 'read',
  offline: true,
  route: { method: 'GET', path: '/api/v1/digest/deliveries' },

  run({ limit, topic }, { services: { db, sharedTasks } }) {
    const { deliveries, total } = listDeliveries(db, topic, limit);
    const rows = asTheyStand(deliveries, sharedTasks).map(({ start, end, at, ...rest }) => {
      return { start_date: start, end_date: end, ...rest, at: isoSeconds(at) };
    });
    return { data: { deliveries: rows, total } };
  },
});
