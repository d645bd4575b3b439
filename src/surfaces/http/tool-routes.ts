import type { FastifyInstance } from 'fastify';
import { AppError } from '../../core/errors.js';
import { operationsOf } from '../feature.js';
import type { McpEndpoint } from '../mcp/streamable-http.js';
import { success } from '../operations/envelope.js';
import { contextFor } from '../operations/operation.js';
import type { Services } from '../operations/services.js';
import { callTool, findTool, listTools } from '../operations/tools/tools.js';
import { MAX_BODY_BYTES } from './errors.js';

// The least that any tool needs. Each operation checks its own level.
const config = { access: 'read' } as const;

function mcpRoute(server: FastifyInstance, { services }: { services: Services }): Promise<void> {
  // Loaded by the first request, so that a server that no assistant uses does not pay for the SDK.
  let endpoint: Promise<McpEndpoint> | undefined;
  const load = async (): Promise<McpEndpoint> =>
    (await import('../mcp/streamable-http.js')).createMcpEndpoint(services, MAX_BODY_BYTES);

  // The body is left to the SDK, so that a malformed one gets a JSON-RPC error.
  server.removeAllContentTypeParsers();
  server.addContentTypeParser('*', (_request, _body, done) => done(null));

  server.route({
    method: ['GET', 'POST', 'DELETE'],
    url: '/mcp',
    config: { ...config, takesTokens: true },
    async handler(request, reply) {
      const mcp = await (endpoint ??= load());
      for (const [name, value] of Object.entries(reply.getHeaders())) {
        if (value !== undefined) reply.raw.setHeader(name, value);
      }
      if (request.method !== 'POST') reply.raw.setHeader('allow', 'POST');
      reply.hijack();
      await mcp.handle(request.raw, reply.raw, request.caller);
    },
  });

  server.addHook('preClose', (done) => {
    // Not awaited: the server stops listening meanwhile, and then waits for the same connections.
    void endpoint?.then((mcp) => mcp.close());
    done();
  });
  return Promise.resolve();
}

/** The tools, over MCP and as plain JSON. */
export async function toolRoutes(server: FastifyInstance, { services }: { services: Services }): Promise<void> {
  const installation = { settings: services.settings, operations: await operationsOf(services.features) };
  server.get('/api/v1/tools', { config }, ({ caller }) => success({ data: listTools(installation, caller) }));

  server.post<{ Params: { name: string } }>('/api/v1/tools/:name', { config }, (request) => {
    const { params, query, body = {}, caller } = request;
    const tool = findTool(installation, params.name);
    // A filter in the address that went unread would give a wrong total.
    if (typeof body !== 'object' || body === null || Array.isArray(body) || Object.keys(query as object).length > 0) {
      throw new AppError('INVALID_PARAMS', "Send the tool's arguments as one JSON object in the body.");
    }
    return callTool(tool, { ...body }, contextFor(services, caller), (answer) => JSON.stringify(answer).length);
  });

  await server.register(mcpRoute, { services });
}
