import type { FastifyInstance } from 'fastify';
import type { Services } from '../../operations/services.js';

export function digestRoutes(_server: FastifyInstance, _options: { services: Services }): Promise<void> {
  return Promise.resolve();
}
