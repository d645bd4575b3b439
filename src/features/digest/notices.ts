import { oneLine } from '../../core/text.js';
import { writeDigestFile } from './channels/file.js';
import { createSenders } from './channels/senders.js';
import { deliverAll, planDeliveries, type PrepareDelivery, type Repeats } from './deliver.js';
import { noticeAsHtml, noticeAsMarkdown, noticeAsText, type Notice } from './formats/notice.js';
import { toSlackNotice } from './formats/slack.js';
import type { DigestServices } from './services.js';
import type { SendResult } from './shapes.js';
import type { Destination, Edition } from './sql/deliveries.js';

export interface AddressedNotice {
  to: Destination;
  notice: Notice;
}

/**
 * Sends each notice, unless the ledger shows that its destination has had this edition. A failed one is tried again by
 * the next call. Fibery's database is for digests alone, so that destination is left out.
 */
export async function sendNotices(
  services: DigestServices,
  edition: Edition,
  notices: AddressedNotice[],
  options: Repeats & { dryRun?: boolean | undefined } = {},
): Promise<SendResult[]> {
  const byDestination = new Map(notices.map(({ to, notice }) => [to, notice]));
  const destinations = [...byDestination.keys()].filter(({ channel }) => channel !== 'fibery');
  const { plan, isOpen } = planDeliveries(services, edition, destinations, options);
  if (options.dryRun || !isOpen) return plan;

  const senders = createSenders(services.settings);
  const fileName = `${edition.topic.replace(/\W+/g, '-')}-${edition.start}_${edition.end}.md`;
  const prepare: PrepareDelivery = (destination) => {
    const { channel, recipient } = destination;
    const notice = byDestination.get(destination) as Notice;
    if (channel === 'slack') return () => senders.slack(toSlackNotice(notice));
    if (channel === 'file') return () => writeDigestFile(recipient, fileName, noticeAsMarkdown(notice));
    const [subject, text, html] = [oneLine(notice.title), noticeAsText(notice), noticeAsHtml(notice)];
    return () => senders.mail({ to: recipient, subject, text, html, attachments: [] });
  };
  return deliverAll(services, edition, destinations, prepare, options);
}
