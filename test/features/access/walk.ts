import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import ExcelJS from 'exceljs';
import type { FastifyInstance, InjectOptions, RouteOptions } from 'fastify';
import { OPERATIONS } from '../../support/interface.js';
import type { TestApp } from '../../support/app.js';
import { ANA, BEN } from '../../fakes/toggl-data.js';

export const SHARED = 'fibery:scrum/task/1';
export const NOT_BENS = 'fibery:scrum/task/2';
const TOOLS = OPERATIONS.filter(({ tool }) => tool);

export interface Route {
  method: string;
  url: string;
  name: string;
  access: string;
}
export type Headers = Record<string, string>;
export type Input = Record<string, string>;

/** The routes of the server that `start` builds, as Fastify registers them, so that no list can fall behind. */
export async function withRoutes<T>(start: () => Promise<T>) {
  const registered: RouteOptions[] = [];
  const watch = (message: unknown) =>
    void (message as { fastify: FastifyInstance }).fastify.addHook('onRoute', (route) => void registered.push(route));
  subscribe('fastify.initialization', watch);
  const started = await start().finally(() => unsubscribe('fastify.initialization', watch));
  const routes: Route[] = registered.flatMap(({ method, url, config }) =>
    [method].flat().map((one) => ({ method: one, url, name: `${one} ${url}`, access: config?.access ?? 'admin' })),
  );
  return { ...started, routes };
}

function pathsOf({ url }: Route) {
  if (url.startsWith('/api/v1/tools/')) return TOOLS.map(({ name }) => `/api/v1/tools/${name}`);
  if (url.endsWith('*')) return [SHARED, NOT_BENS].map((key) => url.replace('*', key));
  return [...new Set(['1', ANA, BEN].map((id) => url.replace(/:\w+/g, String(id))))];
}

/** Many ways to call a route. Most suit only a few routes, and the rest refuse them. */
export function requestsTo(route: Route, inputs: Input[]): InjectOptions[] {
  const method = route.method as 'GET' | 'POST';
  if (route.url === '/mcp' && method === 'POST') {
    const headers = { accept: 'application/json, text/event-stream' };
    return TOOLS.flatMap(({ name, input: { shape } }) =>
      inputs
        // Each call builds a server, so those that the tool would refuse unread are spared.
        .filter((input) => Object.keys(input).every((field) => field in shape))
        .map((input) => {
          const payload = { jsonrpc: '2.0', id: 1, method: 'tools/call', params: { name, arguments: input } };
          return { method, url: route.url, headers, payload };
        }),
    );
  }
  return pathsOf(route).flatMap((url) =>
    inputs.map((input) => (method === 'POST' ? { method, url, payload: input } : { method, url, query: input })),
  );
}

/** Calls every route in every way. `said` is the answer's text, or a workbook's cells. */
export async function walk(api: TestApp, routes: Route[], caller: Headers, inputs: Input[] = [{}]) {
  const answers = [];
  // Last, or a browser would walk the rest signed out.
  const ordered = routes.toSorted((a, b) => Number(a.url === '/sign-out') - Number(b.url === '/sign-out'));
  for (const route of ordered) {
    for (const request of requestsTo(route, route.url === '/sign-out' ? [{}] : inputs)) {
      const { status, headers, bytes, text } = await api.request({
        ...request,
        headers: { ...request.headers, ...caller },
      });
      const isWorkbook = String(headers['content-type']).includes('spreadsheetml');
      const sheets = isWorkbook ? (await new ExcelJS.Workbook().xlsx.load(bytes as never)).worksheets : [];
      const said = isWorkbook ? JSON.stringify(sheets.map((sheet) => sheet.getSheetValues())) : text;
      answers.push({ route, request, status, said, name: `${route.method} ${request.url as string}` });
    }
  }
  return answers;
}

export const namesOf = (answers: { name: string }[]) => [...new Set(answers.map(({ name }) => name))];
