import {
  CLIENT_CAPABILITIES_META_KEY,
  ResourceTemplate,
  type ClientCapabilities,
  type McpServer,
  type ServerContext,
} from '@modelcontextprotocol/server';
import { VERSION } from '../../core/version.js';

// MCP Apps: a tool names a page, which the client shows beside the tool's answer.

const EXTENSION = 'io.modelcontextprotocol/ui';
const MIME_TYPE = 'text/html;profile=mcp-app';
/** No outside origin is declared, so the client lets the page load nothing. */
const PAGE_META = { ui: { csp: { connectDomains: [], resourceDomains: [] }, prefersBorder: true } };

export interface ToolView {
  name: string;
  title: string;
  /** The tools whose answers it shows. */
  tools: readonly string[];
  /** One self-contained HTML document. */
  page(): Promise<string>;
}

const registered = new WeakMap<McpServer, ToolView[]>();

/** Clients keep a page by its URI, so each release has its own. */
const uriOf = ({ name }: ToolView, version = VERSION): string => `ui://hourbridge/${version}/${name}.html`;

/** Undefined over HTTP before the revision of 2026, where only `initialize` tells and no session remembers it. */
function showsViews({ server }: McpServer, { mcpReq }: ServerContext): boolean | undefined {
  const envelope: Record<string, unknown> | undefined = mcpReq.envelope;
  const declared = envelope?.[CLIENT_CAPABILITIES_META_KEY] as ClientCapabilities | undefined;
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- Before 2026 a request has no envelope.
  const capabilities = declared ?? server.getClientCapabilities();
  return capabilities && capabilities.extensions?.[EXTENSION] !== undefined;
}

export function registerView(server: McpServer, view: ToolView): void {
  registered.set(server, [...(registered.get(server) ?? []), view]);
  // A template, because a conversation from before an upgrade still asks for the URI of its day.
  const template = new ResourceTemplate(uriOf(view, '{version}'), {
    list: (request) => ({ resources: showsViews(server, request) ? [{ uri: uriOf(view), name: view.name }] : [] }),
  });
  server.registerResource(
    view.name,
    template,
    { title: view.title, mimeType: MIME_TYPE, _meta: PAGE_META },
    async ({ href }) => ({ contents: [{ uri: href, mimeType: MIME_TYPE, text: await view.page(), _meta: PAGE_META }] }),
  );
  // Views are our only templates, and a client that offered one to a model would fill its context with a script.
  server.server.setRequestHandler('resources/templates/list', () => ({ resourceTemplates: [] }));
}

/** Names each tool's view, unless the client is known not to show any. */
export function withViews<Tool extends { name: string }>(
  tools: Tool[],
  server: McpServer,
  request: ServerContext,
): Tool[] {
  if (showsViews(server, request) === false) return tools;
  return tools.map((tool) => {
    const view = registered.get(server)?.find((each) => each.tools.includes(tool.name));
    // The flat key is what clients from before the extension's release read.
    return view ? { ...tool, _meta: { ui: { resourceUri: uriOf(view) }, 'ui/resourceUri': uriOf(view) } } : tool;
  });
}
