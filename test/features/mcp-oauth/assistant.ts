import { createHash } from 'node:crypto';
import type { TestApp } from '../../support/app.js';
import { bearer, postForm } from '../access/visitor.js';

export const CALLBACK = 'https://assistant.example/callback';
export const VERIFIER = 'a-verifier-that-is-long-enough-for-the-standard';
export const STATE = 'a b&c="<d>"';

type Fields = Record<string, string>;
type Headers = Record<string, string>;

/** An assistant that has registered, and takes each step of OAuth by hand so that a test can get one wrong. */
export async function registered(api: TestApp, metadata: object = {}) {
  const { body: client } = await api.post('/oauth/register', {
    client_name: 'Sample assistant',
    redirect_uris: [CALLBACK],
    ...metadata,
  });
  const identity = { client_id: client.client_id, resource: `${api.app.settings.HOURBRIDGE_PUBLIC_URL}/mcp` };
  const request = {
    ...identity,
    response_type: 'code',
    redirect_uri: CALLBACK,
    state: STATE,
    code_challenge: createHash('sha256').update(VERIFIER).digest('base64url'),
    code_challenge_method: 'S256',
  };

  const ask = (user: Headers, changes: Fields = {}) => api.get('/oauth/authorize', { ...request, ...changes }, user);
  const decide = (user: Headers, changes: Fields = {}) =>
    postForm(api, '/oauth/authorize', { ...request, decision: 'approve', ...changes }, user);
  const codeFrom = async (user: Headers, changes: Fields = {}) =>
    new URL(String((await decide(user, changes)).headers.location)).searchParams.get('code')!;
  const token = (fields: Fields, headers: Headers = {}, server = api) =>
    postForm(server, '/oauth/token', { ...identity, ...fields }, headers);
  const exchange = (code: string, changes: Fields = {}, headers: Headers = {}) =>
    token(
      { grant_type: 'authorization_code', code, code_verifier: VERIFIER, redirect_uri: CALLBACK, ...changes },
      headers,
    );
  const refresh = (refresh_token: string, server = api) =>
    token({ grant_type: 'refresh_token', refresh_token }, {}, server);
  const connect = async (user: Headers, changes: Fields = {}) => (await exchange(await codeFrom(user, changes))).body;
  return { client, ask, decide, codeFrom, token, exchange, refresh, connect };
}

/** Calls a tool over `/mcp`. `answer` is its envelope. */
export async function callTool(api: TestApp, token: string, name = 'get_workspace_users', args: object = {}) {
  const reply = await api.post(
    '/mcp',
    { jsonrpc: '2.0', id: 1, method: 'tools/call', params: { name, arguments: args } },
    { ...bearer(token), accept: 'application/json, text/event-stream' },
  );
  const message = reply.body ?? JSON.parse(/^data: (.*)$/m.exec(reply.text)![1]!);
  return { ...reply, answer: message.result?.structuredContent };
}

export const statusWith = async (api: TestApp, token: string) => (await callTool(api, token)).status;
