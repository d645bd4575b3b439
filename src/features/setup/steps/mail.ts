import { digest } from '../../digest/index.js';
import type { InitFlags } from '../flags.js';
import type { Session } from '../session.js';
import { requireCheck } from './require-check.js';

/** `server` is a whole address, or a host with or without a port. It is left to the setting to refuse anything else. */
export function smtpUrlOf(server: string, user: string, password: string): string {
  const isWhole = server.includes('://');
  const url = URL.parse(isWhole ? server : `${server.endsWith(':465') ? 'smtps' : 'smtp'}://${server}`);
  if (!url || (isWhole && !user)) return server;
  if (user) Object.assign(url, { username: encodeURIComponent(user), password: encodeURIComponent(password) });
  if (!isWhole && url.protocol === 'smtp:') {
    url.port ||= '587';
    if (url.username) url.searchParams.set('requireTLS', 'true');
  }
  return url.href;
}

async function askServer(session: Session, flags: InitFlags): Promise<string> {
  const { ask } = session;
  const current = session.current('SMTP_URL');
  const server = await ask.text({
    label: 'Mail server, such as mail.example.com:587',
    flag: '--smtp-url',
    given: flags.smtpUrl,
    fallback: current,
    // The current one may hold a password.
    isSecret: current !== undefined,
  });
  const isSettled = server === current || server.includes('@');
  if (isSettled && flags.smtpUser === undefined) return smtpUrlOf(server, '', '');

  const user = await ask.text({
    label: 'User, if it needs one',
    flag: '--smtp-user',
    given: flags.smtpUser,
    fallback: '',
  });
  const question = { label: 'Password', flag: '--smtp-password', given: flags.smtpPassword, isSecret: true };
  return smtpUrlOf(server, user, user && (await ask.text(question)));
}

export async function addMail(session: Session, flags: InitFlags): Promise<void> {
  const { ask } = session;
  const answers = {
    SMTP_URL: await askServer(session, flags),
    DIGEST_FROM: await ask.text({
      label: "Sender's address",
      flag: '--digest-from',
      given: flags.digestFrom,
      fallback: session.current('DIGEST_FROM'),
    }),
    DIGEST_TO: await ask.text({
      label: 'Recipients, with commas between them',
      flag: '--digest-to',
      given: flags.digestTo,
      fallback: session.current('DIGEST_TO'),
    }),
  };
  const checks = await session.withApp(answers, async (app) => digest.checks?.(app));
  const { status, message } = requireCheck(checks, 'mail');
  // A warning comes with those of the other checks, at the end.
  session.save(answers, `The digest will be mailed to ${answers.DIGEST_TO}.${status === 'ok' ? ` ${message}` : ''}`);
}
