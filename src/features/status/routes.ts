import type { FastifyInstance } from 'fastify';
import { h } from 'preact';
import { contextFor } from '../../surfaces/operations/operation.js';
import type { Services } from '../../surfaces/operations/services.js';
import { requireToggl } from '../../surfaces/operations/toggl-client.js';
import { sendPage, servePages } from '../../surfaces/web/pages.js';
import { gatherStatus } from './gather.js';
import { StatusPage } from './page.js';
import { isChecking, renewChecks } from './renew-checks.js';
import { wordingFor } from './wording.js';

const ADMINS = { config: { access: 'admin' } } as const;

export async function statusRoutes(server: FastifyInstance, { services }: { services: Services }): Promise<void> {
  await servePages(server, services);

  server.get('/status', ADMINS, async ({ caller }, reply) => {
    const isRunning = isChecking(services);
    const status = await gatherStatus(contextFor(services, caller));
    const refresh = isRunning ? { url: '/status', seconds: 1 } : undefined;
    const page = h(StatusPage, { status, isChecking: isRunning, words: wordingFor(services) });
    return sendPage(services, reply, { title: 'Status', section: '/status', refresh }, page);
  });

  // The redirect keeps a reload from running them again.
  server.post('/status/checks', ADMINS, async (_request, reply) => {
    requireToggl(services);
    await renewChecks(services);
    return reply.redirect('/status', 303);
  });
}
