import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { Client as OldClient } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport as OldStdioTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { StreamableHTTPClientTransport as OldHttpTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import type { Test } from 'tap';
import type { Env, TestApp } from '../../support/app.js';
import { isolated, MAIN } from '../../support/executable.js';

/** The official clients: 1.x, 2.x as it comes, and 2.x on the revision of 2026. */
export const KINDS = ['1.x', '2.x', '2026'] as const;
type Kind = (typeof KINDS)[number];

type Target = { env?: Env; args?: string[] } | { url: string; key?: string };

const INFO = { name: 'test', version: '1' };

function transportFor(t: Test, target: Target, isOld: boolean): any {
  if ('url' in target) {
    const headers: Record<string, string> = target.key ? { authorization: `Bearer ${target.key}` } : {};
    const Transport = isOld ? OldHttpTransport : StreamableHTTPClientTransport;
    return new Transport(new URL('/mcp', target.url), { requestInit: { headers } });
  }
  const args = ['--', MAIN, 'mcp', ...(target.args ?? [])];
  const Transport = isOld ? OldStdioTransport : StdioClientTransport;
  return new Transport({ command: process.execPath, args, stderr: 'ignore', ...isolated(t, target.env ?? {}) });
}

export type Assistant = Awaited<ReturnType<typeof connect>>;

/** It lists the tools first, which is what makes a client check each result against its output schema. */
export async function connect(t: Test, target: Target, kind: Kind = '1.x') {
  const isOld = kind === '1.x';
  const negotiation = kind === '2026' ? { versionNegotiation: { mode: { pin: '2026-07-28' } } } : {};
  // The two agree on every method used here but `callTool`.
  const client: Pick<Client, keyof Client> = isOld ? (new OldClient(INFO) as any) : new Client(INFO, negotiation);
  await client.connect(transportFor(t, target, isOld));
  t.teardown(() => client.close());
  const { tools } = await client.listTools();

  async function call(name: string, args?: Record<string, unknown>, options?: object) {
    const params = { name, arguments: args };
    const result: any = await (isOld
      ? (client as unknown as OldClient).callTool(params, undefined, options)
      : client.callTool(params, options));
    return { ...result.structuredContent, result, size: JSON.stringify(result).length };
  }
  async function read(uri: string): Promise<string> {
    return ((await client.readResource({ uri })).contents[0] as any).text;
  }
  return { client, tools, names: tools.map(({ name }) => name), call, read };
}

/** A client of an app in this process, which can be on a test clock. */
export async function connectTo(t: Test, { server }: TestApp, key?: string) {
  const url = server.server.listening ? server.listeningOrigin : await server.listen({ host: '127.0.0.1', port: 0 });
  return connect(t, { url, key });
}
