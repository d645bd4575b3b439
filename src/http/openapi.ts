import swagger from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import type { FastifyInstance } from 'fastify';
import { VERSION } from '../core/version.js';
import { failureSchema, successSchema } from '../operations/envelope.js';
import { OPERATIONS } from '../operations/index.js';
import { inputJsonSchema, outputJsonSchema, propertiesOf, type JsonSchema } from '../operations/json-schema.js';
import type { Operation } from '../operations/operation.js';

const json = (schema: object): object => ({ 'application/json': { schema } });

function describe(operation: Operation, method: string, path: string): object {
  const input = inputJsonSchema(operation.input);
  const inPath = (name: string): boolean => path.includes(`{${name}}`);
  const isRequired = (name: string): boolean => input.required?.includes(name) ?? false;
  const formats: [string, JsonSchema][] = operation.download
    ? [['format', { type: 'string', enum: ['json', ...operation.download.formats], default: 'json' }]]
    : [];
  const parameters = [...propertiesOf(input), ...formats]
    .filter(([name]) => method !== 'POST' || inPath(name))
    .map(([name, { description, ...schema }]) => {
      return {
        name,
        in: inPath(name) ? 'path' : 'query',
        required: inPath(name) || isRequired(name),
        description,
        schema,
      };
    });

  return {
    operationId: operation.name,
    summary: operation.title,
    description: `${operation.description} Key level: ${operation.access}.`,
    tags: [path.split('/')[3]],
    parameters,
    ...(method === 'POST' && { requestBody: { content: json(input) } }),
    responses: {
      200: { description: 'Success', content: json(outputJsonSchema(successSchema(operation.output))) },
      default: { description: 'Failure', content: json({ $ref: '#/components/schemas/Failure' }) },
    },
  };
}

export function openApiDocument(): object {
  const paths: Record<string, Record<string, object>> = {
    '/health': {
      get: {
        operationId: 'health',
        summary: 'Whether the server is up',
        tags: ['status'],
        security: [],
        responses: { 200: { description: 'It is' } },
      },
    },
  };
  for (const operation of OPERATIONS) {
    if (!operation.route) continue;
    const { method } = operation.route;
    const path = operation.route.path.replace('*', '');
    (paths[path] ??= {})[method.toLowerCase()] = describe(operation, method, path);
  }
  return {
    openapi: '3.1.0',
    info: { title: 'hourbridge', version: VERSION, description: 'Toggl Track time per person and per entity.' },
    paths,
    security: [{ key: [] }, {}],
    components: {
      securitySchemes: { key: { type: 'http', scheme: 'bearer' } },
      schemas: { Failure: outputJsonSchema(failureSchema) },
    },
  };
}

/** `/openapi.json`, and a page at `/docs` whose scripts and styles come from this server. */
export async function documentationRoutes(server: FastifyInstance): Promise<void> {
  const document = openApiDocument();
  server.addHook('onRoute', (route) => {
    route.config = { ...route.config, access: 'public' };
  });
  server.get('/openapi.json', () => document);
  await server.register(swagger, { mode: 'static', specification: { document: document as never } });
  await server.register(swaggerUi, {
    routePrefix: '/docs',
    staticCSP: "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'",
    theme: { title: 'hourbridge API' },
    uiConfig: { layout: 'BaseLayout', validatorUrl: null },
  });
}
