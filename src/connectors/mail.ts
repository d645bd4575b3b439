import { SECOND } from '../core/clock.js';
import { percentDecode } from '../core/entities.js';
import { AppError, systemCode } from '../core/errors.js';
import { redact } from '../core/secrets.js';
import { oneLine, truncate } from '../core/text.js';
import { UnknownOutcome } from './client.js';
import { certificateProblem } from './network/certificates.js';
import { isThisMachine } from './network/choose-proxy.js';

export interface Mail {
  from: { name: string; address: string };
  to: string;
  subject: string;
  text: string;
  html: string;
  attachments: { filename: string; contentType: string; content: string }[];
}

/** No mail gets through now, whoever it is for. */
export class MailServerDown extends AppError {}

// A server may take minutes to scan a message, and giving up on it sooner would leave the outcome unknown.
const TIMEOUTS = { connectionTimeout: 30 * SECOND, greetingTimeout: 30 * SECOND, socketTimeout: 300 * SECOND };
const PROBE_TIMEOUTS = { connectionTimeout: 10 * SECOND, greetingTimeout: 15 * SECOND, socketTimeout: 15 * SECOND };

const ADVICE: Record<string, string> = {
  EAUTH: 'The mail server does not accept the user and password in SMTP_URL.',
  ETLS: 'No secure connection to the mail server could be made. Check the port and scheme of SMTP_URL.',
  EDNS: "The mail server's name is not known. Check SMTP_URL.",
};

function secretsIn(smtpUrl: string): string[] {
  const { username, password, hostname } = new URL(smtpUrl);
  const [user, pass] = [percentDecode(username), percentDecode(password)];
  const asSent = pass ? [`\0${user}\0${pass}`, pass].map((text) => Buffer.from(text).toString('base64')) : [];
  return [smtpUrl, ...asSent, password, pass, username, user, hostname];
}

/** nodemailer's errors name the host and may quote the login, so only their code and a cleaned reply get out. */
function explain(error: unknown, smtpUrl: string, wasHandedOver: boolean): AppError {
  const code = systemCode(error) ?? 'connection failed';
  if (code === 'EENVELOPE' || code === 'EMESSAGE') {
    const { response = code } = error as { response?: string };
    const said = truncate(oneLine(redact(response, secretsIn(smtpUrl))), 200);
    return new AppError('API_ERROR', `The mail server refused the message (${said}).`);
  }
  if (wasHandedOver) {
    return new UnknownOutcome('API_ERROR', `The mail server got the message but did not confirm it (${code}).`);
  }
  const unreachable = `The mail server cannot be reached (${code}). Check the host, port and scheme of SMTP_URL.`;
  return new MailServerDown('API_ERROR', certificateProblem(error, 'The mail server') ?? ADVICE[code] ?? unreachable);
}

/** Throws `UnknownOutcome` if the mail may have been accepted. After any other error it surely was not. */
export async function sendMail(smtpUrl: string, { to, ...mail }: Mail): Promise<void> {
  const { createTransport } = await import('nodemailer');
  const transport = createTransport({ url: smtpUrl, ...TIMEOUTS, disableFileAccess: true, disableUrlAccess: true });
  // A server can accept a message only after its last byte, and the stream is read only once the server asks for it.
  let wasHandedOver = false;
  transport.use('stream', ({ message }, done) => {
    message.processFunc((stream) => stream.once('end', () => (wasHandedOver = true)));
    done();
  });
  try {
    // The header keeps out-of-office replies away.
    await transport.sendMail({
      ...mail,
      to: { name: '', address: to },
      headers: { 'Auto-Submitted': 'auto-generated' },
    });
  } catch (error) {
    throw explain(error, smtpUrl, wasHandedOver);
  } finally {
    transport.close();
  }
}

export interface MailServerProbe {
  isEncrypted: boolean;
  login: 'accepted' | 'untried' | 'none';
}

async function greet(url: URL): Promise<void> {
  const { createTransport } = await import('nodemailer');
  const transport = createTransport({ url: url.href, ...PROBE_TIMEOUTS });
  try {
    await transport.verify();
  } finally {
    transport.close();
  }
}

/** False if the server turns STARTTLS down, which it does before any login. */
async function greetOverTls(smtpUrl: string): Promise<boolean> {
  const url = new URL(smtpUrl);
  if (url.protocol === 'smtp:' && url.searchParams.get('ignoreTLS') === 'true') return false;
  url.searchParams.set('requireTLS', 'true');
  try {
    await greet(url);
    return true;
  } catch (error) {
    if (systemCode(error) === 'ETLS' && (error as { responseCode?: number }).responseCode) return false;
    throw error;
  }
}

/** Connects and logs in as `sendMail` would, and sends nothing. A password never leaves this machine without TLS. */
export async function probeMailServer(smtpUrl: string): Promise<MailServerProbe> {
  const url = new URL(smtpUrl);
  const login = url.username || url.password ? 'accepted' : 'none';
  try {
    if (await greetOverTls(smtpUrl)) return { isEncrypted: true, login };
    const withholdsLogin = login !== 'none' && (!isThisMachine(url) || url.searchParams.has('proxy'));
    await greet(withholdsLogin ? Object.assign(url, { username: '', password: '' }) : url);
    return { isEncrypted: false, login: withholdsLogin ? 'untried' : login };
  } catch (error) {
    throw explain(error, smtpUrl, false);
  }
}
