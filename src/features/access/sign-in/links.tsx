import { render } from 'preact-render-to-string';
import { sendMail, type Mail } from '../../../connectors/mail.js';
import { UnknownOutcome } from '../../../connectors/client.js';
import { MINUTE } from '../../../core/clock.js';
import { oneTimeCodes, type OneTimeCodes } from '../../../store/one-time-codes.js';
import type { Services } from '../../../surfaces/operations/services.js';

export const LINK_PATH = '/sign-in/link';
export const LINK_MINUTES = 15;
/** Nobody can fill a member's inbox, and whoever tries leaves them links that work. */
const MAX_OUTSTANDING = 3;

interface Link {
  email: string;
  next: string;
}

export function signInLinks(services: Services): OneTimeCodes<Link> {
  return oneTimeCodes<Link>(services, 'sign-in', LINK_MINUTES * MINUTE);
}

function compose(url: URL): Pick<Mail, 'subject' | 'text' | 'html'> {
  const opening = `Open this link to sign in to hourbridge at ${url.host}. It works once, for ${LINK_MINUTES} minutes.`;
  const closing = 'Do not pass it on. If you did not ask for it, you can ignore this mail.';
  const body = (
    <html lang="en">
      <body>
        <p>{opening}</p>
        <p>
          <a href={url.href}>Sign in to hourbridge</a>
        </p>
        <p>{closing}</p>
      </body>
    </html>
  );
  return {
    subject: 'Sign in to hourbridge',
    text: `${opening}\n\n${url.href}\n\n${closing}\n`,
    html: `<!doctype html>${render(body)}`,
  };
}

/** Does nothing unless the address is an active member's. */
export async function mailLink(services: Services, address: string, next: string): Promise<void> {
  const { SMTP_URL: smtpUrl, DIGEST_FROM: from, HOURBRIDGE_PUBLIC_URL: publicUrl } = services.settings;
  const email = (await services.access.members.callerFor(address, { isUnproven: true }))?.member?.email;
  if (!email || !smtpUrl || !from) return;

  const links = signInLinks(services);
  if (links.outstanding().filter((link) => link.email === email).length >= MAX_OUTSTANDING) return;
  const token = links.issue({ email, next });
  try {
    const url = new URL(`${LINK_PATH}?token=${token}`, publicUrl);
    await sendMail(smtpUrl, { ...compose(url), from, to: email, attachments: [] });
  } catch (error) {
    // A link that surely never left must not count towards the limit.
    if (!(error instanceof UnknownOutcome)) links.take(token);
    throw error;
  }
}
