import { serveStdio, StdioServerTransport } from '@modelcontextprotocol/server/stdio';
import type { Host } from './host.js';
import { createMcpServer } from './server.js';

/** Resolves when the client has gone. `onProblem` is told of each message that is not valid protocol. */
export function serveOverStdio(host: Host, onProblem: (error: Error) => void): Promise<void> {
  const transport = new StdioServerTransport();
  serveStdio(() => createMcpServer(host), { transport, onerror: onProblem });
  return new Promise((resolve) => {
    const tearDown = transport.onclose;
    transport.onclose = () => {
      tearDown?.();
      resolve();
    };
  });
}
