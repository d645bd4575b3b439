import type { FastifyInstance } from 'fastify';
import { success } from '../../surfaces/operations/envelope.js';
import type { Services } from '../../surfaces/operations/services.js';
import { receiveDelivery, WEBHOOK_PATH } from './receive.js';

export function webhookRoutes(server: FastifyInstance, { services }: { services: Services }): Promise<void> {
  // The signature is of the very bytes that were sent, so nothing may parse them first.
  server.removeAllContentTypeParsers();
  server.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, done) => done(null, body));

  server.post<{ Body: Buffer | undefined }>(WEBHOOK_PATH, { config: { access: 'public' } }, ({ body, headers }) => {
    const signature = headers['x-webhook-signature-256']?.toString();
    const { validationCode, counts } = receiveDelivery(services, body ?? Buffer.alloc(0), signature);
    return validationCode === undefined ? success({ data: counts }) : { validation_code: validationCode };
  });
  return Promise.resolve();
}
