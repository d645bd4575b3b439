import { MailServerDown, sendMail } from '../../../connectors/mail.js';
import { postToSlack } from '../../../connectors/slack.js';
import { AppError } from '../../../core/errors.js';
import type { Destination } from '../sql/deliveries.js';
import { findPersonIds } from '../../../store/people.js';
import { composeCsv, composeDigest } from '../compose.js';
import { toHtml } from '../formats/html.js';
import { toMarkdown } from '../formats/markdown.js';
import { toSlackMessage } from '../formats/slack.js';
import { toText } from '../formats/text.js';
import type { Material } from '../gather.js';
import { outlineOf, type Outline } from '../outline.js';
import type { DigestServices } from '../services.js';
import type { Digest } from '../shapes.js';
import { writeFiberyEntity } from './fibery-entity.js';
import { writeDigestFile } from './file.js';

/** Makes a destination's message, and gives back the step that sends it. Nothing leaves before that is called. */
export type PrepareDelivery = (destination: Destination) => Promise<() => Promise<void>>;

function required<T>(setting: T | undefined, name: string): T {
  if (setting === undefined) throw new AppError('SERVICE_NOT_INITIALIZED', `${name} is not set.`);
  return setting;
}

export function deliveryPreparer(services: DigestServices, material: Material): PrepareDelivery {
  const { settings, db } = services;
  const publicUrl = settings.HOURBRIDGE_PUBLIC_URL;
  let team: ReturnType<typeof compose> | undefined;
  // Once the server has proved unreachable, 200 more recipients need not each wait to learn the same.
  let outage: MailServerDown | undefined;

  async function compose(userIds?: number[]): Promise<{ digest: Digest; outline: Outline; name: string; csv: string }> {
    const digest = await composeDigest(services, material, userIds);
    const name = `digest-${digest.period ?? `${digest.start_date}_${digest.end_date}`}`;
    return {
      digest,
      outline: outlineOf(digest, { publicUrl }),
      name,
      csv: await composeCsv(services, material, userIds),
    };
  }

  return async ({ channel, recipient }) => {
    const { digest, outline, name, csv } = await (channel === 'personal'
      ? compose(findPersonIds(db, recipient))
      : (team ??= compose()));
    if (channel === 'file') return () => writeDigestFile(recipient, `${name}.md`, toMarkdown(outline));
    if (channel === 'fibery') return () => writeFiberyEntity(services, recipient, outline, material);
    if (channel === 'slack') {
      const message = toSlackMessage(digest, publicUrl);
      return () => postToSlack(required(settings.SLACK_WEBHOOK_URL, 'SLACK_WEBHOOK_URL'), message, settings);
    }

    const hasTime = digest.totals.entries > 0;
    const mail = {
      from: required(settings.DIGEST_FROM, 'DIGEST_FROM'),
      to: recipient,
      subject: outline.subject,
      text: toText(outline),
      html: toHtml(outline, `${hasTime ? 'The attached CSV has every row. ' : ''}Sent by hourbridge.`),
      attachments: hasTime ? [{ filename: `${name}.csv`, contentType: 'text/csv; charset=utf-8', content: csv }] : [],
    };
    return async () => {
      if (outage) throw outage;
      await sendMail(required(settings.SMTP_URL, 'SMTP_URL'), mail).catch((error: unknown) => {
        if (error instanceof MailServerDown) outage = error;
        throw error;
      });
    };
  };
}
