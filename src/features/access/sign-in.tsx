import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { AppError } from '../../core/errors.js';
import { markFailure } from '../../surfaces/http/errors.js';
import { crossSitePost, originOf, sessionTokenOf, setSessionCookie } from '../../surfaces/http/sessions.js';
import { parseInput } from '../../surfaces/operations/operation.js';
import type { Services } from '../../surfaces/operations/services.js';
import { sendPage, servePages } from '../../surfaces/web/pages.js';
import { SIGN_IN_PAGE, SignInForm } from '../../surfaces/web/sign-in-form.js';

/** A path on this server, or else `/`. Browsers read `//host` and `/\host` as another server, and skip tabs. */
const ownPath = z
  .string()
  .regex(/^\/(?![/\\])[\x21-\x7e]*$/)
  .catch('/');

const destination = z.object({ next: ownPath });
const credentials = destination.extend({ key: z.string().trim() });

export async function signInRoutes(server: FastifyInstance, { services }: { services: Services }): Promise<void> {
  await servePages(server, services);
  const { access } = services;
  const publicUrl = services.settings.HOURBRIDGE_PUBLIC_URL;
  const config = { access: 'public' } as const;

  server.get('/sign-in', { config }, (request, reply) => {
    const { next } = parseInput(destination, request.query);
    return access.isOn()
      ? sendPage(services, reply, SIGN_IN_PAGE, <SignInForm next={next} />)
      : reply.redirect(next, 303);
  });

  server.post('/sign-in', { config }, async (request, reply) => {
    if (originOf(request, publicUrl) === 'other') throw crossSitePost();
    const { key, next } = parseInput(credentials, request.body);
    try {
      const token = access.startSession(await request.proveKey(key));
      setSessionCookie(reply, publicUrl, token);
    } catch (error) {
      if (!(error instanceof AppError)) throw error;
      const form = <SignInForm next={next} problem={error.message} />;
      return sendPage(services, markFailure(reply, error), SIGN_IN_PAGE, form);
    }
    return reply.redirect(next, 303);
  });

  server.post('/sign-out', { config: { access: 'read' } }, (request, reply) => {
    const token = sessionTokenOf(request);
    if (token) access.endSession(token);
    return setSessionCookie(reply, publicUrl).redirect('/sign-in', 303);
  });
}
