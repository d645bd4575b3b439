import type { Subscription, WantedSubscription } from '../../connectors/toggl/subscriptions.js';
import { AppError } from '../../core/errors.js';
import type { Settings } from '../../core/settings/index.js';
import { WEBHOOK_PATH } from './receive.js';

/** Three by name is just what the Free plan allows. How Toggl counts a `*` is not known. */
const FILTERS = ['created', 'updated', 'deleted'].map((action) => ({ entity: 'time_entry', action }));

const callbackOf = ({ HOURBRIDGE_PUBLIC_URL: base }: Settings): string | undefined => base && base + WEBHOOK_PATH;

export function wantedSubscription(settings: Settings): WantedSubscription {
  const [url, secret] = [callbackOf(settings), settings.TOGGL_WEBHOOK_SECRET];
  if (url && secret) return { url, secret, description: `hourbridge at ${new URL(url).host}`, filters: FILTERS };
  const missing = [
    !url && 'Set HOURBRIDGE_PUBLIC_URL to the address at which Toggl can reach `hourbridge serve`.',
    !secret && 'Set TOGGL_WEBHOOK_SECRET to a long random text (`openssl rand -hex 32`), for the server too.',
  ];
  throw new AppError('SERVICE_NOT_INITIALIZED', missing.filter(Boolean).join(' '));
}

/** Ours was made by the token's owner, and either calls our address or calls an earlier one with our secret. */
export function findOwnSubscription(
  all: Subscription[],
  ownerId: number | null,
  settings: Settings,
): Subscription | undefined {
  const own = all.filter(({ creatorId }) => creatorId === null || creatorId === ownerId);
  return (
    own.find(({ url }) => url === callbackOf(settings)) ??
    own.find(({ url, secret }) => url.endsWith(WEBHOOK_PATH) && secret === settings.TOGGL_WEBHOOK_SECRET)
  );
}

/** How a subscription differs from what the settings call for. */
export function flawsOf({ url, secret, enabled, filters }: Subscription, settings: Settings): string[] {
  const hasEvents = FILTERS.every((wanted) =>
    filters.some(
      ({ entity, action }) => ['*', wanted.entity].includes(entity) && ['*', wanted.action].includes(action),
    ),
  );
  return [
    url !== (callbackOf(settings) ?? url) && 'Its address is not under HOURBRIDGE_PUBLIC_URL.',
    secret !== settings.TOGGL_WEBHOOK_SECRET && 'Its secret is not TOGGL_WEBHOOK_SECRET.',
    !enabled && 'It is disabled.',
    !hasEvents && 'It leaves out some events of time entries.',
  ].filter((flaw) => flaw !== false);
}
