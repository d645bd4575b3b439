import swagger from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { VERSION } from '../../core/version.js';
import { operationsOf } from '../feature.js';
import { failureSchema, successSchema } from '../operations/envelope.js';
import { inputJsonSchema, outputJsonSchema, propertiesOf, type JsonSchema } from '../operations/json-schema.js';
import type { Operation } from '../operations/operation.js';
import { contentTypeOf } from '../operations/reporting.js';
import type { Services } from '../operations/services.js';

const json = (schema: object): object => ({ 'application/json': { schema } });

const FAILURE = { description: 'Failure', content: json({ $ref: '#/components/schemas/Failure' }) };

function responses(data: z.ZodType, formats: readonly string[] = []): object {
  const files = formats.map((format): [string, object] => [contentTypeOf(format).replace(/;.*/, ''), {}]);
  const content = { ...json(outputJsonSchema(successSchema(data))), ...Object.fromEntries(files) };
  return { 200: { description: 'Success', content }, default: FAILURE };
}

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
    responses: responses(operation.output, operation.download?.formats),
  };
}

function toolPaths(operations: readonly Operation[]): Record<string, Record<string, object>> {
  const tags = ['assistants'];
  const names = operations.filter(({ tool }) => tool).map(({ name }) => name);
  const schema = z.record(z.string(), z.unknown());
  const tool = z.object({
    name: z.string(),
    title: z.string(),
    description: z.string(),
    inputSchema: schema,
    outputSchema: schema,
    annotations: z.record(z.string(), z.boolean()),
  });
  return {
    '/api/v1/tools': {
      get: {
        operationId: 'list_tools',
        summary: 'List the tools',
        description: 'The tools that this key may use, as MCP lists them. Key level: read.',
        tags,
        responses: responses(z.array(tool)),
      },
    },
    '/api/v1/tools/{name}': {
      post: {
        operationId: 'call_tool',
        summary: 'Call a tool',
        description: "The body is the tool's arguments. A long answer is cut, and says so. Key level: the tool's.",
        tags,
        parameters: [{ name: 'name', in: 'path', required: true, schema: { type: 'string', enum: names } }],
        requestBody: { content: json({ type: 'object' }) },
        responses: responses(z.unknown()),
      },
    },
    '/mcp': {
      post: {
        operationId: 'mcp',
        summary: 'MCP over Streamable HTTP',
        description: 'For MCP clients. It keeps no sessions. Key level: read.',
        tags,
        requestBody: { required: true, content: json({ type: 'object', description: 'A JSON-RPC message' }) },
        responses: {
          200: {
            description: 'The JSON-RPC response',
            content: { ...json({ type: 'object' }), 'text/event-stream': { schema: { type: 'string' } } },
          },
          202: { description: 'A notification was accepted' },
        },
      },
    },
  };
}

/** Converting the schemas is over half of what building a server costs, and the tests build hundreds. */
const described = new WeakMap<Operation, object>();

export function describeApi(operations: readonly Operation[]): object {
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
  for (const operation of operations) {
    if (!operation.route) continue;
    const { method } = operation.route;
    const path = operation.route.path.replace('*', '');
    const description = described.get(operation) ?? describe(operation, method, path);
    described.set(operation, description);
    (paths[path] ??= {})[method.toLowerCase()] = description;
  }
  return {
    openapi: '3.1.0',
    info: { title: 'hourbridge', version: VERSION, description: 'Toggl Track time per person and per entity.' },
    paths: { ...paths, ...toolPaths(operations) },
    security: [{ key: [] }, {}],
    components: {
      securitySchemes: { key: { type: 'http', scheme: 'bearer' } },
      schemas: { Failure: outputJsonSchema(failureSchema) },
    },
  };
}

/** `/openapi.json`, and a page at `/docs` whose scripts and styles come from this server. */
export async function documentationRoutes(
  server: FastifyInstance,
  { services }: { services: Services },
): Promise<void> {
  const document = describeApi(await operationsOf(services.features));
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
