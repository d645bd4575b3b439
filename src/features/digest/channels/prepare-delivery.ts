import { findPersonIds } from '../../../store/people.js';
import { composeCsv, composeDigest } from '../compose.js';
import type { PrepareDelivery } from '../deliver.js';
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
import { createSenders } from './senders.js';

export function deliveryPreparer(services: DigestServices, material: Material): PrepareDelivery {
  const { settings, db } = services;
  const publicUrl = settings.HOURBRIDGE_PUBLIC_URL;
  let team: ReturnType<typeof compose> | undefined;
  const senders = createSenders(settings);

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
      return () => senders.slack(message);
    }

    const hasTime = digest.totals.entries > 0;
    const mail = {
      to: recipient,
      subject: outline.subject,
      text: toText(outline),
      html: toHtml(outline, `${hasTime ? 'The attached CSV has every row. ' : ''}Sent by hourbridge.`),
      attachments: hasTime ? [{ filename: `${name}.csv`, contentType: 'text/csv; charset=utf-8', content: csv }] : [],
    };
    return () => senders.mail(mail);
  };
}
