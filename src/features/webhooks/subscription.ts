import { UnknownOutcome, type Client } from '../../connectors/client.js';
import {
  subscriptionsOf,
  type Subscription,
  type Subscriptions,
  type WantedSubscription,
} from '../../connectors/toggl/subscriptions.js';
import { isoSeconds, SECOND } from '../../core/clock.js';
import { AppError, requireWrites } from '../../core/errors.js';
import type { Runtime } from '../../core/runtime.js';
import { redact } from '../../core/secrets.js';
import type { Settings } from '../../core/settings/index.js';
import { timeLeft, type Wait } from '../../core/wait.js';
import type { Mirror } from '../../engine/mirror/mirror.js';
import type { Account } from '../../engine/mirror/roster.js';
import type { Database } from '../../store/database.js';
import type { Access } from '../../surfaces/operations/access.js';
import { findOwnSubscription, flawsOf, wantedSubscription } from './own-subscription.js';
import { lastEventAt } from './receive.js';
import type { Installed, Removed, ShownSubscription, WebhookStatus } from './webhook-shape.js';

/** Toggl may validate a little after it has answered. */
const VALIDATION_WAITS_MS = [1, 2, 4].map((seconds) => seconds * SECOND);
const NOT_VALIDATED = 'Toggl has not validated it, and sends no events until it has.';
const NEEDS_A_KEY =
  'With no key the server refuses forwarded requests, and so those from Toggl. ' +
  'Set HOURBRIDGE_API_KEY or run `hourbridge keys create`.';

export interface SubscriptionContext extends Runtime {
  db: Database;
  settings: Settings;
  mirror: Mirror;
  access: Access;
}

export interface WebhookCall {
  toggl: Client;
  wait: Wait;
  dryRun?: boolean | undefined;
}

interface Connection {
  account: Account;
  api: Subscriptions;
  readOurs: () => Promise<Subscription | undefined>;
}

async function connect(
  context: SubscriptionContext,
  { toggl, wait }: WebhookCall,
  maxAgeMs = Infinity,
): Promise<Connection> {
  const { account } = await context.mirror.roster.ensure(maxAgeMs, wait);
  const api = subscriptionsOf(toggl, account.workspaceId, { patienceMs: timeLeft(wait) });
  return {
    account,
    api,
    readOurs: async () => findOwnSubscription(await api.list(), account.ownerId, context.settings),
  };
}

function show(ours: Subscription | undefined, settings: Settings): ShownSubscription | null {
  if (!ours) return null;
  const { id, url, enabled, validated, hasPendingEvents } = ours;
  const problems = [...flawsOf(ours, settings), ...(validated ? [] : [NOT_VALIDATED])];
  return { id: String(id), url, enabled, validated, has_pending_events: hasPendingEvents, problems };
}

export const keyWarnings = ({ access }: SubscriptionContext): string[] => (access.isOn() ? [] : [NEEDS_A_KEY]);

function advise(context: SubscriptionContext, error: unknown, { url, secret }: WantedSubscription): unknown {
  if (!(error instanceof AppError)) return error;
  const advice: string[] = [];
  if (/reached the limit/i.test(error.message)) {
    advice.push('The Toggl plan has no room for another subscription (Free has one). Remove one in Toggl, or upgrade.');
  } else if (/URL endpoint|not validated/i.test(error.message)) {
    advice.push(
      `Check that \`hourbridge serve\` is running with the same TOGGL_WEBHOOK_SECRET, and answers at ${url}.`,
    );
    advice.push(...keyWarnings(context));
  }
  return new AppError(error.code, redact([error.message, ...advice].join(' '), [secret]), {
    retryAfterSeconds: error.retryAfterSeconds,
  });
}

async function create({ api, readOurs }: Connection, wanted: WantedSubscription): Promise<Subscription> {
  try {
    return await api.create(wanted);
  } catch (error) {
    const made = error instanceof UnknownOutcome ? await readOurs() : undefined;
    if (made) return made;
    throw error;
  }
}

async function validate({ clock, closing }: Runtime, { api, readOurs }: Connection, id: number): Promise<Subscription> {
  await api.ping(id);
  for (const waitMs of [0, ...VALIDATION_WAITS_MS]) {
    await clock.sleep(waitMs, closing);
    const ours = await readOurs();
    if (ours?.validated) return ours;
  }
  throw new AppError('API_ERROR', `The subscription exists, but ${NOT_VALIDATED}`);
}

/** Brings our subscription in line with the settings, whatever state it is in. No other one is touched. */
export async function installWebhook(context: SubscriptionContext, call: WebhookCall): Promise<Installed> {
  const { settings } = context;
  const { dryRun = false } = call;
  requireWrites(dryRun || settings.HOURBRIDGE_ALLOW_WRITES, 'install the webhook');
  const wanted = wantedSubscription(settings);
  // The members are read again, since their zones are stored only once there is a secret.
  const connection = await connect(context, call, dryRun ? Infinity : 0);
  if (!connection.account.admin) {
    throw new AppError(
      'FORBIDDEN',
      "Toggl sends only the events that a subscription's creator may see. Use an admin's token.",
    );
  }

  const before = await connection.readOurs();
  const isFlawed = before !== undefined && flawsOf(before, settings).length > 0;
  const action = !before ? 'created' : isFlawed || !before.validated ? 'updated' : 'unchanged';
  const result = { action, url: wanted.url, dry_run: dryRun } as const;
  if (dryRun) return { ...result, subscription: show(before, settings) };
  try {
    const saved = isFlawed
      ? await connection.api.update(before.id, wanted)
      : (before ?? (await create(connection, wanted)));
    const ours = saved.validated ? saved : await validate(context, connection, saved.id);
    return { ...result, subscription: show(ours, settings) };
  } catch (error) {
    throw advise(context, error, wanted);
  }
}

export async function webhookStatus(context: SubscriptionContext, call: WebhookCall): Promise<WebhookStatus> {
  const ours = await (await connect(context, call)).readOurs();
  const last = lastEventAt(context.db).get();
  return { subscription: show(ours, context.settings), last_event_at: last === undefined ? null : isoSeconds(last) };
}

export async function removeWebhook(context: SubscriptionContext, call: WebhookCall): Promise<Removed> {
  const { settings } = context;
  const { dryRun = false } = call;
  requireWrites(dryRun || settings.HOURBRIDGE_ALLOW_WRITES, 'remove the webhook');
  const { api, readOurs } = await connect(context, call);
  const ours = await readOurs();
  if (ours && !dryRun) await api.remove(ours.id);
  return { removed: show(ours, settings), dry_run: dryRun };
}
