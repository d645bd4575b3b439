import type { McpServer } from '@modelcontextprotocol/server';
import { actingAt, hasLevel } from '../../core/callers.js';
import type { Host } from '../../surfaces/mcp/host.js';
import { answerCall } from '../../surfaces/mcp/server.js';
import { mayUse } from '../../surfaces/operations/operation.js';
import { findTool } from '../../surfaces/operations/tools/tools.js';
import { addLink } from '../links/index.js';
import { registerPrompts } from './prompts.js';
import { referenceSyntax } from './reference-syntax.js';

function registerResources(server: McpServer, host: Host): void {
  const [markdown, json] = ['text/markdown', 'application/json'];
  server.registerResource(
    'reference-syntax',
    'hourbridge://reference-syntax',
    { title: 'Reference syntax', description: 'How a description names an entity.', mimeType: markdown },
    ({ href }) => ({ contents: [{ uri: href, mimeType: markdown, text: referenceSyntax(host.settings) }] }),
  );
  const getSyncStatus = findTool(host, 'get_sync_status');
  server.registerResource(
    'sync-status',
    'hourbridge://sync-status',
    { title: getSyncStatus.title, description: getSyncStatus.description, mimeType: json },
    async ({ href }, request) => ({
      contents: [
        { uri: href, mimeType: json, text: JSON.stringify(await answerCall(host, getSyncStatus, {}, request)) },
      ],
    }),
  );
}

export function registerPromptsAndResources(server: McpServer, host: Host): void {
  const canAssign = hasLevel(actingAt(host.caller, 'write'), 'write');
  registerPrompts(server, { canAssign, canLink: mayUse(addLink, host.caller) });
  registerResources(server, host);
}
