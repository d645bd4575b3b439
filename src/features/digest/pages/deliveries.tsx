import type { VNode } from 'preact';
import { formatRange, formatTimeIn } from '../../../core/format.js';
import { plural } from '../../../core/text.js';
import { Card } from '../../../surfaces/web/controls.js';
import type { DigestStatus, ListedDelivery } from '../shapes.js';

const BADGES: Record<ListedDelivery['state'], [tone: string, label: string]> = {
  sent: ['good', 'Sent'],
  sending: ['', 'Sending'],
  failed: ['bad', 'Failed'],
  unknown: ['warn', 'Outcome unknown'],
};

const CHANNEL_NAMES: Record<ListedDelivery['channel'], string> = {
  email: 'Mail',
  personal: 'Personal mail',
  slack: 'Slack',
  file: 'File',
  fibery: 'Fibery',
};

interface DeliveriesProps {
  status: DigestStatus | null;
  deliveries: ListedDelivery[];
  total: number;
  canSend: boolean;
  timeZone: string;
}

export function Deliveries({ status, deliveries, total, canSend, timeZone }: DeliveriesProps): VNode {
  const when = (time: string): string => formatTimeIn(Date.parse(time), timeZone);
  const days = ({ start_date: start, end_date: end }: Pick<ListedDelivery, 'start_date' | 'end_date'>): string =>
    formatRange({ start, end });
  const plan = status
    ? `${status.channels.map((channel) => CHANNEL_NAMES[channel]).join(', ')}: ${status.schedule}.` +
      (status.next_run_at ? ` The next run is on ${when(status.next_run_at)} (${timeZone}).` : '')
    : canSend
      ? 'No channel is set. To have it delivered, set SMTP_URL, SLACK_WEBHOOK_URL, DIGEST_DIR or DIGEST_FIBERY_DATABASE.'
      : 'The demo and export files are never sent.';
  return (
    <Card title="Delivery">
      <div class="stack">
        <p class="hint">{plan}</p>
        {status?.waiting && (
          <p class="notice warn" role="status">
            {days(status.waiting)} is waiting. {status.waiting.reason} The next try is on{' '}
            {when(status.waiting.retry_at)}.
          </p>
        )}
        {deliveries.length > 0 && (
          <ul class="items">
            {deliveries.map((delivery) => (
              <li>
                <div>
                  <p>
                    {CHANNEL_NAMES[delivery.channel]}
                    {delivery.channel !== 'slack' && ` to ${delivery.recipient}`}
                  </p>
                  <p class="hint">{[days(delivery), when(delivery.at), delivery.error].filter(Boolean).join(' · ')}</p>
                </div>
                <span class={`badge ${BADGES[delivery.state][0]}`}>{BADGES[delivery.state][1]}</span>
              </li>
            ))}
          </ul>
        )}
        {total > deliveries.length && (
          <p class="hint">
            <code>hourbridge digest history</code> lists all {plural(total, 'delivery', 'deliveries')}.
          </p>
        )}
      </div>
    </Card>
  );
}
