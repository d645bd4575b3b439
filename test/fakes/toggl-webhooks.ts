import { createHmac } from 'node:crypto';
import type { FakeReply } from './http.js';
import { WORKSPACE_ID, type FakeEntry, type FakeUser } from './toggl-data.js';
import { trackJson } from './toggl-timers.js';
import type { FakeToggl } from './toggl.js';

export const SECRET = 'an-invented-webhook-secret';

export type FakeEvent = ReturnType<typeof entryEvent>;

/** A deletion keeps the `at` of the last edit, and is only sometimes marked in the payload. */
export function entryEvent(action: 'created' | 'updated' | 'deleted', entry: FakeEntry, now: number) {
  const createdAt = new Date(now).toISOString();
  const payload = trackJson(entry);
  if (action === 'deleted' && entry.id % 2 === 0) payload.server_deleted_at = createdAt;
  return {
    created_at: createdAt,
    creator_id: entry.userId,
    metadata: { action, model: 'time_entry', time_entry_id: String(entry.id), workspace_id: String(WORKSPACE_ID) },
    payload,
    subscription_id: 555,
  };
}

/** One attempt at delivery. Every `event_id` is beyond the safe integers, and reads as the same number. */
export function signed(event: object, now: number, secret = SECRET) {
  const timestamp = new Date(now).toISOString().replace('Z', '000123Z');
  const payload = `{"event_id": 90071992547409931,\n${JSON.stringify({ timestamp, ...event }).slice(1)}`;
  const signature = `sha256=${createHmac('sha256', secret).update(payload).digest('hex')}`;
  return { payload, headers: { 'content-type': 'application/json', 'x-webhook-signature-256': signature } };
}

/** Teaches a fake Toggl to keep subscriptions within the Free plan, and to call them over HTTP. */
export function addWebhooks(toggl: FakeToggl, now: () => number = Date.now) {
  const subscriptions: any[] = [];
  let nextId = 555;

  async function call({ url_callback: url, secret }: any, event: object) {
    if (new URL(url).hostname !== '127.0.0.1') throw new Error('no such host');
    const { payload, headers } = signed(event, now(), secret);
    const response = await fetch(url, { method: 'POST', body: payload, headers });
    const json: any = await response.json().catch(() => undefined);
    return { status: response.status, json };
  }

  /** Why the address does not answer, if it does not. */
  async function ping(subscription: any, withCode: boolean) {
    const code = withCode && !subscription.validated_at ? `code-${subscription.subscription_id}` : undefined;
    const metadata = { request_type: 'POST', event_user_id: subscription.user_id };
    const endpoint = `URL endpoint ${subscription.url_callback}`;
    try {
      const { status, json } = await call(subscription, { payload: 'ping', metadata, validation_code: code });
      if (code && json?.validation_code === code) subscription.validated_at = new Date(now()).toISOString();
      return status === 200 ? undefined : `${endpoint} responded with status ${status} instead of 200`;
    } catch {
      return `${endpoint} request failed with error: connection refused`;
    }
  }

  async function save(body: any, user: FakeUser, before?: any): Promise<FakeReply> {
    const others = subscriptions.filter((other) => other !== before);
    const refusal = !body.description
      ? 'Subscription description must not be empty'
      : others.some(({ description }) => description === body.description)
        ? `Subscription description '${body.description}' is already in use for workspace ${WORKSPACE_ID}`
        : body.event_filters.length > 3
          ? 'The limit of 3 event filters for your subscription has been exceeded'
          : body.enabled && others.some(({ enabled }) => enabled)
            ? `User ${user.id} already reached the limit of 1 enabled subscriptions for workspace ${WORKSPACE_ID}`
            : await ping(body, false);
    if (refusal) return { status: 400, json: refusal };
    const subscription = before ?? { subscription_id: nextId++, user_id: user.id, workspace_id: WORKSPACE_ID };
    if (subscription.url_callback !== body.url_callback) subscription.validated_at = null;
    if (!before) subscriptions.push(subscription);
    return { json: Object.assign(subscription, body, { has_pending_events: false }) };
  }

  toggl.extend(({ method, path, json }, user) => {
    const [, kind, workspaceId, id] = /^\/webhooks\/api\/v1\/(subscriptions|ping)\/(\d+)(?:\/(\d+))?$/.exec(path) ?? [];
    if (!kind) return undefined;
    if (Number(workspaceId) !== WORKSPACE_ID) return { status: 403, json: 'User not found/accessible for workspace' };
    if (!id) return method === 'GET' ? { json: subscriptions.length > 0 ? subscriptions : null } : save(json, user);
    const found = subscriptions.find((subscription) => subscription.subscription_id === Number(id));
    if (!found) return { status: 404, json: `subscription ${id} for workspace ${workspaceId} was not found` };
    if (kind === 'ping') return ping(found, true).then((failure) => ({ json: { status: failure ?? 'OK' } }));
    if (method === 'PUT') return save(json, user, found);
    return method === 'DELETE' ? { json: subscriptions.splice(subscriptions.indexOf(found), 1)[0] } : undefined;
  });

  return {
    subscriptions,
    /** Sends an event to each subscription that is enabled and validated. */
    publish: (event: FakeEvent) =>
      Promise.all(subscriptions.filter((one) => one.enabled && one.validated_at).map((one) => call(one, event))),
  };
}
