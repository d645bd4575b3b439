import type { IncomingMessage, ServerResponse } from 'node:http';
import { toNodeHandler } from '@modelcontextprotocol/node';
import { createMcpHandler } from '@modelcontextprotocol/server';
import type { Caller } from '../../core/callers.js';
import type { Services } from '../operations/services.js';
import { loadOffer } from './offer.js';
import { createMcpServer } from './server.js';

export interface McpEndpoint {
  /** Reads the body itself. Whoever calls this has checked the caller. */
  handle(request: IncomingMessage, response: ServerResponse, caller: Caller): Promise<void>;
  /** Lets the calls under way finish, then ends the streams that clients hold open. */
  close(): Promise<void>;
}

/** It keeps no sessions: each request is judged by its own key, and a restart loses nothing. */
export async function createMcpEndpoint(services: Services, maxRequestBodySize: number): Promise<McpEndpoint> {
  const offer = await loadOffer(services.features);
  const { settings, log } = services;
  const onFault = (error: unknown): void => log.error({ err: error }, 'MCP call failed');
  const handler = createMcpHandler(
    ({ authInfo }) => {
      const caller = authInfo?.extra?.caller as Caller;
      return createMcpServer({ ...offer, settings, caller, services: () => services, onFault });
    },
    { maxRequestBodySize, onerror: ({ message }) => log.debug({ problem: message }, 'MCP request refused') },
  );
  const serve = toNodeHandler(handler, { maxRequestBodySize, onerror: onFault });
  const calls = new Set<Promise<void>>();

  return {
    async handle(request, response, caller) {
      // The SDK hands `auth` on to the factory above. The key itself need go no further.
      const auth = { token: '', clientId: '', scopes: [], extra: { caller } };
      const served = serve(Object.assign(request, { auth }), response);
      if (request.headers['mcp-method'] !== 'subscriptions/listen') calls.add(served);
      await served.finally(() => calls.delete(served));
    },
    async close() {
      await Promise.allSettled(calls);
      await handler.close();
    },
  };
}
