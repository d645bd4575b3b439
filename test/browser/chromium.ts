import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import axe from 'axe-core';
import { chromium, type BrowserContextOptions, type Frame, type Page } from 'playwright-core';
import type { Test } from 'tap';
import type { TestApp } from '../support/app.js';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
/** Without these Chromium calls home at every start. */
const QUIET = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--disable-gpu',
  '--no-first-run',
];
/** There to end a hang, not to measure. */
const PATIENCE_MS = 120_000;

function findChromium() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const path =
    process.env.CHROMIUM_PATH ?? NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!path) throw new Error('The browser tests need Chromium. Put it on PATH, or set CHROMIUM_PATH.');
  return path;
}

/** A page in a new browser. `errors` gathers what its console reports, policy violations included. */
export async function openPage(t: Test, options: BrowserContextOptions = {}) {
  const browser = await chromium.launch({ executablePath: findChromium(), args: QUIET });
  t.teardown(() => browser.close());
  const context = await browser.newContext(options);
  context.setDefaultTimeout(PATIENCE_MS);
  const errors: string[] = [];
  context.on('weberror', (failure) => errors.push(failure.error().message));
  context.on('console', (message) => {
    if (message.type() === 'error') errors.push(`${message.text()} (${message.location().url})`);
  });
  return { page: await context.newPage(), errors };
}

export const listen = ({ server }: TestApp) => server.listen({ host: '127.0.0.1', port: 0 });

/** What axe rates as serious or critical. */
export async function barriersIn(page: Page | Frame) {
  await page.evaluate(axe.source);
  // Preloading would fetch the style sheets again, which an embed's policy forbids.
  const { violations } = await page.evaluate<axe.AxeResults>(
    `axe.run({ preload: false, resultTypes: ['violations'] })`,
  );
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .map(({ id, nodes }) => `${id}: ${nodes[0]!.html.slice(0, 200)}`);
}
