import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { EXTENSION_ID, RESOURCE_MIME_TYPE } from '@modelcontextprotocol/ext-apps/server';
import { test, type Test } from 'tap';
import { VERSION } from '../../../src/core/version.js';
import { startApp } from '../../support/app.js';
import { isolated, MAIN } from '../../support/executable.js';

const URI = `ui://hourbridge/${VERSION}/charts.html`;
const SHOWS_VIEWS = { capabilities: { extensions: { [EXTENSION_ID]: { mimeTypes: [RESOURCE_MIME_TYPE] } } } };
const OF_2026 = { versionNegotiation: { mode: { pin: '2026-07-28' } } };
const CHARTED = [`get_entity_time ${URI}`, `get_time_report ${URI}`];

async function connect(t: Test, url: string | undefined, options: object) {
  const client = new Client({ name: 'test', version: '1' }, options);
  const stdio = { command: process.execPath, args: ['--', MAIN, 'mcp', '--demo'], stderr: 'ignore' as const };
  await client.connect(
    url
      ? new StreamableHTTPClientTransport(new URL('/mcp', url))
      : new StdioClientTransport({ ...stdio, ...isolated(t, {}) }),
  );
  t.teardown(() => client.close());
  return client;
}

async function viewsOffered(client: Client) {
  const { tools } = await client.listTools();
  const { resources } = await client.listResources();
  return {
    tools: tools.flatMap(({ name, _meta }: any) => (_meta ? `${name} ${_meta.ui.resourceUri}` : [])).sort(),
    resources: resources.map(({ uri }) => uri).filter((uri) => uri.startsWith('ui:')),
    templates: (await client.listResourceTemplates()).resourceTemplates,
  };
}

async function serveDemo(t: Test) {
  return (await startApp(t, {}, { demo: true })).server.listen({ host: '127.0.0.1', port: 0 });
}

test('the view is offered to a client that shows views, and to no other', async (t) => {
  for (const url of [undefined, await serveDemo(t)]) {
    const revision = url ? OF_2026 : {};
    const [plain, showing] = await Promise.all([
      connect(t, url, revision),
      connect(t, url, { ...revision, ...SHOWS_VIEWS }),
    ]);
    t.strictSame(await viewsOffered(plain), { tools: [], resources: [], templates: [] });
    t.strictSame(await viewsOffered(showing), { tools: CHARTED, resources: [URI], templates: [] });

    const call = { name: 'get_time_report', arguments: { period: '2026-01', group_by: 'user' } };
    const [one, other]: any[] = [await plain.callTool(call), await showing.callTool(call)];
    t.strictSame(other.structuredContent.data, one.structuredContent.data);
    t.strictSame(Object.keys(other), Object.keys(one));
    await Promise.all([plain.close(), showing.close()]);
  }
});

test('where a request does not tell what its client shows, the tools name the view and no list holds it', async (t) => {
  const client = await connect(t, await serveDemo(t), SHOWS_VIEWS);
  t.strictSame(await viewsOffered(client), { tools: CHARTED, resources: [], templates: [] });
});

test("the view is one page that names no outside file, and an earlier release's URI still gets it", async (t) => {
  const client = await connect(t, await serveDemo(t), SHOWS_VIEWS);
  const read = async (uri: string): Promise<any> => (await client.readResource({ uri })).contents[0];
  const { text, mimeType, _meta } = await read(URI);
  t.equal(mimeType, RESOURCE_MIME_TYPE);
  t.strictSame(_meta.ui.csp, { connectDomains: [], resourceDomains: [] });
  t.notMatch(text.replace(/<script type="module">.*?<\/script>/gs, ''), /\b(src|href)=|@import|url\(|<script/);
  t.ok(text.length < 500_000, `${text.length} characters: has the bundle taken in code of the server's?`);
  t.equal((await read('ui://hourbridge/0.0.1/charts.html')).text, text);
  await t.rejects(read(`ui://hourbridge/${VERSION}/other.html`), /not found/i);
});
