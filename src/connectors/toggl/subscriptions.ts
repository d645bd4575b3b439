import { z } from 'zod';
import type { Call, Client, Request } from '../client.js';
import { optionalText } from './account.js';

/** Toggl does not say which quota these count towards, so what they report is kept apart. */
const BUCKET = 'webhooks';

const subscriptionReply = z
  .object({
    subscription_id: z.number(),
    user_id: z.number().nullish(),
    url_callback: z.string(),
    secret: optionalText,
    enabled: z.boolean().nullish(),
    validated_at: optionalText,
    deleted_at: optionalText,
    has_pending_events: z.boolean().nullish(),
    event_filters: z.array(z.object({ entity: z.string(), action: z.string() })).nullish(),
  })
  .transform((reply) => ({
    id: reply.subscription_id,
    creatorId: reply.user_id ?? null,
    url: reply.url_callback,
    secret: reply.secret,
    enabled: reply.enabled ?? false,
    validated: reply.validated_at !== null,
    deleted: reply.deleted_at !== null,
    hasPendingEvents: reply.has_pending_events ?? false,
    filters: reply.event_filters ?? [],
  }));

/** It holds the secret: never log or return one whole. */
export type Subscription = z.output<typeof subscriptionReply>;

export interface WantedSubscription {
  url: string;
  /** Unique in the workspace. */
  description: string;
  secret: string;
  filters: Subscription['filters'];
}

export interface Subscriptions {
  list(): Promise<Subscription[]>;
  /** A lost reply throws `UnknownOutcome`. */
  create(wanted: WantedSubscription): Promise<Subscription>;
  update(id: number, wanted: WantedSubscription): Promise<Subscription>;
  /** Makes Toggl call the subscription's address, with a validation code if it still needs one. */
  ping(id: number): Promise<unknown>;
  remove(id: number): Promise<unknown>;
}

export function subscriptionsOf(client: Client, workspaceId: number, call: Call): Subscriptions {
  const path = `/webhooks/api/v1/subscriptions/${workspaceId}`;
  const send = async <T>(request: Request<T>): Promise<T> =>
    (await client.request({ ...call, ...request, bucket: BUCKET })).body;
  const toJson = ({ url, description, secret, filters }: WantedSubscription): object => {
    return { url_callback: url, description, secret, enabled: true, event_filters: filters };
  };

  return {
    async list() {
      const all = await send({ path, schema: z.array(subscriptionReply).nullable() });
      return all?.filter(({ deleted }) => !deleted) ?? [];
    },
    create: (wanted) =>
      send({ method: 'POST', path, json: toJson(wanted), schema: subscriptionReply, repeatable: false }),
    update: (id, wanted) =>
      send({ method: 'PUT', path: `${path}/${id}`, json: toJson(wanted), schema: subscriptionReply }),
    ping: (id) => send({ method: 'POST', path: `/webhooks/api/v1/ping/${workspaceId}/${id}`, schema: z.unknown() }),
    remove: (id) => send({ method: 'DELETE', path: `${path}/${id}`, schema: z.unknown(), accept: [404] }),
  };
}
