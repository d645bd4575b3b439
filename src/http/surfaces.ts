import type { FastifyInstance } from 'fastify';
import type { Services } from '../operations/services.js';
import { dashboardRoutes } from '../web/dashboard/routes.js';
import { digestRoutes } from '../web/digest/routes.js';
import { embedRoutes } from '../web/embeds/routes.js';
import { assistantRoutes } from './assistant-routes.js';
import { fiberyAppRoutes } from './fibery-app/routes.js';
import { documentationRoutes } from './openapi.js';
import { webhookRoutes } from './webhook-routes.js';

type Surface = (server: FastifyInstance, options: { services: Services }) => Promise<void>;

/** Each is a Fastify plugin, so that its body parsers, hooks and error pages stay its own. */
export const SURFACES: Surface[] = [
  documentationRoutes,
  assistantRoutes,
  webhookRoutes,
  fiberyAppRoutes,
  dashboardRoutes,
  digestRoutes,
  embedRoutes,
];
