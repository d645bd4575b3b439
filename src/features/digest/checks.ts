import { probeMailServer } from '../../connectors/mail.js';
import { attempt, type Check } from '../../core/checks.js';
import type { Services } from '../../surfaces/operations/services.js';
import { checkFiberyDatabase } from './channels/fibery-entity.js';

function checkMail(smtpUrl: string): Promise<Check> {
  return attempt('mail', async () => {
    const { isEncrypted, login } = await probeMailServer(smtpUrl);
    if (login === 'none') return `The server answers, ${isEncrypted ? 'over' : 'without'} TLS. No mail was sent.`;
    if (isEncrypted) return 'The server accepts the login, over TLS. No mail was sent.';
    return {
      status: 'warning',
      message:
        `The password would travel without TLS${login === 'untried' ? ', so the login was not tried' : ''}. ` +
        'In SMTP_URL, use smtps:// or a port with STARTTLS, which is usually 587.',
    };
  });
}

export async function checkChannels(services: Services): Promise<Check[]> {
  const { SMTP_URL: smtpUrl, DIGEST_FIBERY_DATABASE: database } = services.settings;
  return [
    ...(smtpUrl ? [await checkMail(smtpUrl)] : []),
    ...(database ? [await checkFiberyDatabase(services, database)] : []),
  ];
}
