import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import type { BrowserContextOptions } from 'playwright-core';
import type { Test } from 'tap';
import { until } from '../support/executable.js';
import type { Assistant } from '../surfaces/mcp/clients.js';
import { openPage } from './chromium.js';

const HOST = buildSync({
  entryPoints: [fileURLToPath(new URL('chat-host.ts', import.meta.url))],
  bundle: true,
  write: false,
}).outputFiles[0]!.text;

/** A chat that shows the view which the server's own list of tools names. */
export async function openChat(t: Test, assistant: Assistant, theme?: string, options: BrowserContextOptions = {}) {
  const { page, errors } = await openPage(t, options);
  const requests: string[] = [];
  page.on('request', (request) => requests.push(request.url()));
  const tool: any = assistant.tools.find(({ name }) => name === 'get_time_report');
  const html = await assistant.read(tool._meta.ui.resourceUri);
  await page.addScriptTag({ content: HOST });
  await page.evaluate(([html, theme]) => (window as any).openView(html, theme), [html, theme]);
  const view = page.frames()[1]!;

  const send = (method: string, params: object) =>
    page.evaluate(([method, params]) => (window as any).bridge[method](params), [method, params] as const);
  async function show(input: object, result: object) {
    await send('sendToolInput', { arguments: input });
    await view.getByText('Adding up the hours').waitFor();
    await send('sendToolResult', result);
    await view.locator('h1, [role=alert]').waitFor();
  }

  return {
    page,
    view,
    errors,
    requests,
    send,
    show,
    /** Calls a tool, shows its result, and returns its answer. */
    async ask(name: string, input: Record<string, unknown>, from = assistant) {
      const answer = await from.call(name, input);
      await show(input, answer.result);
      return answer;
    },
    /** Playwright's own wait uses `eval`, which the view's policy forbids. */
    waitUntil: (condition: string) => until(() => view.evaluate(condition), condition),
    text: () => view.locator('main').innerText(),
    figures: async (): Promise<Record<string, string>> =>
      Object.fromEntries(
        await view.$$eval('.figures > div', (all) =>
          all.map(({ children }) => [...children].map((e) => e.textContent)),
        ),
      ),
    /** The cells of the chart's table. */
    columns: () =>
      view.$$eval('.chart tbody tr', (rows) => rows.map(({ children }) => [...children].map((e) => e.textContent))),
    /** The name and hours of every bar, with the long lists opened. */
    async bars() {
      const more = view.getByRole('button', { name: /more/ });
      while ((await more.count()) > 0) await more.first().click();
      return view.$$eval('.ranking tbody tr', (rows) =>
        rows.map((row) => ['.ranked .clip', '.hours'].map((part) => row.querySelector(part)!.textContent)),
      );
    },
  };
}
