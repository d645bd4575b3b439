import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { crossSitePost, originOf, sessionTokenOf, setSessionCookie } from '../../../surfaces/http/sessions.js';
import { parseInput } from '../../../surfaces/operations/operation.js';
import type { Services } from '../../../surfaces/operations/services.js';
import { sendSignInPage, servePages } from '../../../surfaces/web/pages.js';
import { destination } from './destination.js';
import { signInWith } from './outcome.js';

const credentials = destination.extend({ key: z.string().trim() });

export async function signInRoutes(server: FastifyInstance, { services }: { services: Services }): Promise<void> {
  await servePages(server, services);
  const { access } = services;
  const publicUrl = services.settings.HOURBRIDGE_PUBLIC_URL;
  const config = { access: 'public' } as const;

  // Another site could otherwise sign a browser in as someone of its own choosing.
  server.addHook('preHandler', (request, _reply, done) => {
    done(request.method === 'POST' && originOf(request, publicUrl) === 'other' ? crossSitePost() : undefined);
  });

  server.get('/sign-in', { config }, (request, reply) => {
    const { next } = parseInput(destination, request.query);
    return access.isOn() ? sendSignInPage(services, reply, { next }) : reply.redirect(next, 303);
  });

  server.post('/sign-in', { config }, (request, reply) => {
    const { key, next } = parseInput(credentials, request.body);
    return signInWith(services, reply, next, () => request.proveKey(key));
  });

  server.post('/sign-out', { config: { access: 'read' } }, (request, reply) => {
    const token = sessionTokenOf(request);
    if (token) access.endSession(token);
    return setSessionCookie(reply, publicUrl).redirect('/sign-in', 303);
  });

  const { signInMethod } = access.members;
  if (signInMethod === 'provider') (await import('./provider-routes.js')).providerRoutes(server, services);
  if (signInMethod === 'mail') (await import('./link-routes.js')).linkRoutes(server, services);
}
