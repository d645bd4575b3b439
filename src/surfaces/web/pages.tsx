import formbody from '@fastify/formbody';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { ComponentChildren } from 'preact';
import { render } from 'preact-render-to-string';
import type { Caller } from '../../core/callers.js';
import { describeWait } from '../../core/durations.js';
import type { ErrorCode } from '../../core/errors.js';
import { linksFor } from '../feature.js';
import { explain, markFailure } from '../http/errors.js';
import { sessionTokenOf } from '../http/sessions.js';
import type { Services } from '../operations/services.js';
import { Layout, type Page } from './layout.js';
import { SIGN_IN_PAGE, SignInForm, withNext, type SignInProps } from './sign-in-form.js';

const POLICY =
  "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; connect-src 'self'; frame-src 'self'; " +
  "base-uri 'none'; frame-ancestors 'none'; form-action 'self'";

const HEADINGS: Partial<Record<ErrorCode, string>> = {
  FORBIDDEN: 'That is not allowed',
  WRITES_DISABLED: 'Writes are off',
  NOT_FOUND: 'Nothing here',
  USER_NOT_FOUND: 'No such person',
  TOO_MANY_REQUESTS: 'Too many requests',
  INTERNAL_ERROR: 'Something went wrong',
  API_ERROR: 'The data could not be fetched',
  RATE_LIMITED: 'Waiting for a rate limit',
  INCOMPLETE_RANGE: 'Still fetching',
  SERVICE_NOT_INITIALIZED: 'Not set up yet',
};

export function wantsPage({ method, headers }: FastifyRequest): boolean {
  return method === 'GET' && (headers.accept ?? '').includes('text/html');
}

/** Sends `content` inside the layout, under a policy that allows no inline script or style. */
export function sendPage(
  services: Services,
  reply: FastifyReply,
  page: Page,
  content: ComponentChildren,
): FastifyReply {
  const caller = reply.request.caller as Caller | undefined;
  const isSignedIn = caller !== undefined && services.access.isOn() && Boolean(sessionTokenOf(reply.request));
  const links = caller ? linksFor(services.features, 'navigation', caller) : [];
  const accountLinks = isSignedIn ? linksFor(services.features, 'account', caller) : [];
  const viewer = {
    links,
    accountLinks,
    isSignedIn,
    email: caller?.member?.email,
    isDemo: services.mirror.source.kind === 'demo',
  };
  const html = render(
    <Layout page={page} viewer={viewer}>
      {content}
    </Layout>,
  );
  return reply
    .type('text/html; charset=utf-8')
    .header('content-security-policy', [POLICY, ...(page.formTargets ?? [])].join(' '))
    .header('referrer-policy', 'same-origin')
    .send(`<!doctype html>${html}`);
}

export function sendSignInPage(
  services: Services,
  reply: FastifyReply,
  props: Pick<SignInProps, 'next' | 'problem'>,
): FastifyReply {
  const { access, settings } = services;
  const form = (
    <SignInForm {...props} method={access.members.signInMethod} publicUrl={settings.HOURBRIDGE_PUBLIC_URL} />
  );
  return sendPage(services, reply, SIGN_IN_PAGE, form);
}

export function sendErrorPage(services: Services, thrown: unknown, reply: FastifyReply): void {
  const { request } = reply;
  const error = explain(thrown, request);
  reply.removeHeader('content-disposition');
  if (error.code === 'UNAUTHORIZED') {
    const next = request.method === 'GET' ? request.url : '/';
    if (wantsPage(request)) void reply.redirect(withNext('/sign-in', next), 303);
    else void sendSignInPage(services, markFailure(reply, error), { next });
    return;
  }

  const title = HEADINGS[error.code] ?? 'That request cannot be used';
  const wait = error.code === 'TOO_MANY_REQUESTS' ? undefined : error.retryAfterSeconds;
  void sendPage(
    services,
    markFailure(reply, error),
    { title },
    <section class="card empty">
      <h1>{title}</h1>
      <p>{error.message}</p>
      {wait !== undefined && <p>Try again in {describeWait(wait)}.</p>}
      <a class="button" href="/">
        Go to the overview
      </a>
    </section>,
  );
}

/**
 * Call this first in a plugin that serves pages. Its routes then take forms, fail with an error page, and send a
 * browser to sign in and back. Forms need no token: `guardRoutes` refuses a cookie on a post from another site.
 */
export async function servePages(server: FastifyInstance, services: Services): Promise<void> {
  await server.register(formbody);
  server.setErrorHandler((error, _request, reply) => sendErrorPage(services, error, reply));
}
