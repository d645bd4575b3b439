import type { FastifyInstance } from 'fastify';
import { h } from 'preact';
import { outlineOf } from '../outline.js';
import { digestStatus } from '../status.js';
import { getDigest } from '../operations/get-digest.js';
import { listDigestDeliveries } from '../operations/list-digest-deliveries.js';
import { contextFor, execute, mayUse } from '../../../surfaces/operations/operation.js';
import type { Services } from '../../../surfaces/operations/services.js';
import { sendPage, servePages } from '../../../surfaces/web/pages.js';
import { Deliveries } from './deliveries.js';
import { DigestPage } from './page.js';

const DELIVERIES_SHOWN = 12;

export async function digestRoutes(server: FastifyInstance, { services }: { services: Services }): Promise<void> {
  await servePages(server, services);
  server.get('/digest', { config: { access: getDigest.access } }, async ({ caller, query }, reply) => {
    const context = contextFor(services, caller);
    const { data: digest } = await execute(getDigest, query, context);
    const { today, timeZone } = services.mirror.knownCalendar();
    const ledger = mayUse(listDigestDeliveries, caller)
      ? await execute(listDigestDeliveries, { limit: DELIVERIES_SHOWN }, context)
      : undefined;
    const canSend = services.mirror.source.kind === 'api';
    const deliveries = ledger && h(Deliveries, { ...ledger.data, status: digestStatus(services), canSend, timeZone });
    const page = h(DigestPage, { digest, outline: outlineOf(digest, { publicUrl: '' }), today }, deliveries);
    return sendPage(services, reply, { title: 'Digest', section: '/digest' }, page);
  });
}
