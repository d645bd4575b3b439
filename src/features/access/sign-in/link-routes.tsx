import { setImmediate, setTimeout } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';
import type { VNode } from 'preact';
import { z } from 'zod';
import { SECOND } from '../../../core/clock.js';
import { AppError } from '../../../core/errors.js';
import { isMailAddress } from '../../../core/mail-addresses.js';
import { parseInput } from '../../../surfaces/operations/operation.js';
import type { Services } from '../../../surfaces/operations/services.js';
import { sendPage } from '../../../surfaces/web/pages.js';
import { MAIL_PATH, SIGN_IN_PAGE, withNext } from '../../../surfaces/web/sign-in-form.js';
import { destination } from './destination.js';
import { LINK_MINUTES, LINK_PATH, mailLink, signInLinks } from './links.js';
import { refuseSignIn, requireMember, signInWith } from './outcome.js';

const REQUESTS_PER_MINUTE = 20;
/** How long a server that is stopping waits for mails that are on their way. */
const CLOSING_MS = 5 * SECOND;

const linkRequest = destination.extend({ email: z.string().trim().max(254).catch('') });
const openedLink = z.object({ token: z.string().catch('') });

const deadLink = (): AppError =>
  new AppError('UNAUTHORIZED', 'That link has expired or has already been used. Ask for a new one.');

function LinkAsked({ email, next }: { email: string; next: string }): VNode {
  return (
    <section class="card stack">
      <h1>Check your mail</h1>
      <p>
        If <strong>{email}</strong> belongs to an active member of this team’s Toggl workspace, a link is on its way
        there. It works once, for {LINK_MINUTES} minutes.
      </p>
      <p class="hint">
        Nothing has come? Look in your spam folder, or <a href={withNext('/sign-in', next)}>try another address</a>.
      </p>
    </section>
  );
}

function Confirmation({ email, token }: { email: string; token: string }): VNode {
  return (
    <form class="card stack" method="post" action={LINK_PATH}>
      <h1>Sign in</h1>
      <p>
        This link signs you in as <strong>{email}</strong>.
      </p>
      <input type="hidden" name="token" value={token} />
      <button class="button primary">Continue</button>
    </form>
  );
}

export function linkRoutes(server: FastifyInstance, services: Services): void {
  const { log, closing } = services;
  const config = { access: 'public' } as const;
  const links = signInLinks(services);
  const sending = new Set<Promise<void>>();

  async function sendLater(email: string, next: string): Promise<void> {
    await setImmediate();
    await mailLink(services, email, next).catch((error: unknown) => {
      if (error instanceof AppError) log.warn(`A sign-in link was not sent. ${error.message}`);
      else if (!closing.aborted) log.error({ err: error }, 'sending a sign-in link failed');
    });
  }

  server.post(MAIL_PATH, { config: { ...config, perMinute: REQUESTS_PER_MINUTE } }, (request, reply) => {
    const { email, next } = parseInput(linkRequest, request.body);
    if (!isMailAddress(email)) {
      return refuseSignIn(services, reply, next, new AppError('INVALID_PARAMS', 'That is not a mail address.'));
    }
    // The answer goes first, so that neither its words nor its timing tell who is a member.
    const sent: Promise<void> = sendLater(email, next).finally(() => sending.delete(sent));
    sending.add(sent);
    return sendPage(services, reply, SIGN_IN_PAGE, <LinkAsked email={email} next={next} />);
  });

  // Mail scanners open every link, so only the button on this page uses it up.
  server.get(LINK_PATH, { config }, (request, reply) => {
    const { token } = parseInput(openedLink, request.query);
    const link = links.peek(token);
    if (!link) return refuseSignIn(services, reply, '/', deadLink());
    return sendPage(services, reply, SIGN_IN_PAGE, <Confirmation email={link.email} token={token} />);
  });

  server.post(LINK_PATH, { config }, (request, reply) => {
    const link = links.take(parseInput(openedLink, request.body).token);
    if (!link) return refuseSignIn(services, reply, '/', deadLink());
    return signInWith(services, reply, link.next, () => requireMember(services, link.email));
  });

  server.addHook('onClose', async () => {
    await Promise.race([Promise.all(sending), setTimeout(CLOSING_MS, undefined, { ref: false })]);
  });
}
