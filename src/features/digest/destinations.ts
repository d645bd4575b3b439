import { isMailAddress } from '../../core/mail-addresses.js';
import type { Settings } from '../../core/settings/index.js';
import { DIGEST, type Channel, type Destination } from './sql/deliveries.js';
import type { Mailing } from './timetable.js';
import { listPeople } from '../../store/people.js';
import type { DigestServices } from './services.js';

/** Where the team's digest goes. Slack's address is a secret, and a new one for the same channel is no reason to post again. */
export function teamDestinations(settings: Settings): Destination[] {
  const to = (channel: Channel, recipient: string | undefined): Destination[] =>
    recipient ? [{ channel, recipient }] : [];
  return [
    ...to('file', settings.DIGEST_DIR),
    ...to('slack', settings.SLACK_WEBHOOK_URL && 'webhook'),
    ...(settings.SMTP_URL ? settings.DIGEST_TO.flatMap((address) => to('email', address)) : []),
    ...to('fibery', settings.DIGEST_FIBERY_DATABASE),
  ];
}

const mailsEachPerson = (settings: Settings): boolean => settings.DIGEST_PERSONAL && settings.SMTP_URL !== undefined;

export function channelsOf(settings: Settings): Channel[] {
  const channels = new Set(teamDestinations(settings).map(({ channel }) => channel));
  return [...channels, ...(mailsEachPerson(settings) ? (['personal'] as const) : [])];
}

/** What must have been set before a run was due for a destination to be part of it. */
export function subscriptionOf({ channel, recipient }: Destination): string {
  return channel === 'email' ? `${channel}:${recipient}` : channel;
}

/** Undefined when no channel is set. */
export function digestMailing(settings: Settings): Mailing | undefined {
  const subscriptions = [
    ...teamDestinations(settings).map(subscriptionOf),
    ...(mailsEachPerson(settings) ? ['personal'] : []),
  ];
  if (subscriptions.length === 0) return undefined;
  return { topic: DIGEST, schedule: settings.DIGEST_SCHEDULE, period: settings.DIGEST_PERIOD, subscriptions };
}

/** Each active member whose time the token can see, at their Toggl address. */
export function memberDestinations({ db, mirror }: DigestServices): Destination[] {
  const account = mirror.roster.known();
  // A token that is not an admin's would tell everybody else that they had tracked nothing.
  const members = listPeople(db).filter(
    ({ id, active }) => active && (account?.admin !== false || id === account.ownerId),
  );
  const addresses = new Set(members.flatMap(({ email }) => (email && isMailAddress(email) ? email.toLowerCase() : [])));
  return [...addresses].map((recipient) => ({ channel: 'personal', recipient }));
}

export function destinationsOf(services: DigestServices): Destination[] {
  const { settings } = services;
  return [...teamDestinations(settings), ...(mailsEachPerson(settings) ? memberDestinations(services) : [])];
}
