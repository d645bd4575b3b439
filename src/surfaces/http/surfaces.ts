import type { FastifyInstance } from 'fastify';
import type { Services } from '../operations/services.js';
import { dashboardRoutes } from '../../features/dashboard/routes.js';
import { digestRoutes } from '../../features/digest/pages/routes.js';
import { embedRoutes } from '../../features/embeds/widgets/routes.js';
import { assistantRoutes } from './assistant-routes.js';
import { fiberyAppRoutes } from '../../features/fibery-app/http/routes.js';
import { documentationRoutes } from './openapi.js';
import { webhookRoutes } from '../../features/webhooks/routes.js';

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
