import { setTimeout } from 'node:timers/promises';
import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';
import type { Page } from 'playwright-core';
import { test, type Test } from 'tap';
import { startFakeServer } from '../fakes/http.js';
import { startProvider } from '../fakes/openid.js';
import { ANA, BEN } from '../fakes/toggl-data.js';
import { publicAddress, withMembers } from '../features/access/members.js';
import { memoryOf } from '../features/mcp-oauth/official-client.js';
import { setUp } from '../support/app.js';
import { barriersIn, openPage } from './chromium.js';

const LAST_WEEK = [
  { user: BEN, start: '2026-10-06T09:00', seconds: 5400, description: 'Writing the manual' },
  { user: ANA, start: '2026-10-06T09:00', seconds: 36_000, description: 'Confidential call' },
];

const press = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).click();
const heading = (page: Page, name: string) => page.getByRole('heading', { name }).waitFor();

async function withProvider(t: Test) {
  const { url, serve } = await publicAddress(t);
  const provider = await startProvider(t, url);
  const { api, toggl } = await setUp(t, { env: { ...provider.env, HOURBRIDGE_PUBLIC_URL: url } });
  await serve(api);
  toggl.addAll(LAST_WEEK);
  const { page, errors } = await openPage(t);

  async function logIn(account: string) {
    await page.getByRole('link', { name: 'Continue with your work account' }).click();
    await page.getByLabel('Account').fill(account);
    await press(page, 'Log in');
  }
  return { url, page, errors, logIn };
}

test('a member signs in through the provider and sees only their own time, and a stranger gets nothing', async (t) => {
  const { url, page, errors, logIn } = await withProvider(t);
  await page.goto(`${url}/?period=last-week`);
  t.strictSame(await barriersIn(page), []);
  await logIn('ben@example.com');
  await page.waitForURL(`${url}/?period=last-week`);
  t.equal(await page.locator('.figure').first().innerText(), '1.50');
  await page.goto(`${url}/entries?period=last-week`);
  t.match(await page.content(), 'Writing the manual');
  t.notMatch(await page.content(), /Ana Example|Confidential/);
  t.strictSame(errors, []);
  t.equal((await page.goto(`${url}/people/${ANA}?period=last-week`))!.status(), 403);

  await page.locator('summary', { hasText: 'Account' }).click();
  await press(page, 'Sign out');
  await heading(page, 'Sign in');
  t.equal((await page.request.get(`${url}/api/v1/users`)).status(), 401);

  await page.context().clearCookies();
  await logIn('stranger@example.com');
  t.match(await page.getByRole('alert').innerText(), 'not the address of an active member');
  t.equal((await page.request.get(`${url}/api/v1/users`)).status(), 401);
});

test('the official client is approved in the browser, calls a tool, and is disconnected there', async (t) => {
  const { url, page, errors, logIn } = await withProvider(t);
  // A callback may send the browser on to yet another site.
  const home = await startFakeServer(() => ({ text: 'Connected', headers: { 'content-type': 'text/html' } }));
  const callback = await startFakeServer(() => ({ status: 302, headers: { location: home.url } }));
  t.teardown(() => Promise.all([home.close(), callback.close()]));
  const { kept, authProvider } = memoryOf(`${callback.url}/callback`);
  const newTransport = () => new StreamableHTTPClientTransport(new URL('/mcp', url), { authProvider });
  const newClient = () => new Client({ name: 'test', version: '1' });

  const first = newTransport();
  await t.rejects(newClient().connect(first), /Unauthorized/);
  await page.goto(kept.sentTo!.href);
  await logIn('ben@example.com');
  await heading(page, 'Connect an assistant');
  t.strictSame(await barriersIn(page), []);
  await page.getByLabel('Make changes').check();
  await press(page, 'Approve');
  await page.waitForURL(home.url);
  await first.finishAuth(new URLSearchParams(callback.requests[0]!.query));

  const client = newClient();
  await client.connect(newTransport());
  t.teardown(() => client.close());
  const report = (): Promise<any> => client.callTool({ name: 'get_time_report', arguments: { period: 'last-week' } });
  t.equal((await report()).structuredContent.data.totals.duration_seconds, 5400);
  t.equal(kept.tokens.scope, 'read write');

  await page.goto(url);
  await page.locator('summary', { hasText: 'Account' }).click();
  await page.getByRole('link', { name: 'Assistants' }).click();
  await page.locator('summary', { hasText: 'Disconnect' }).click();
  t.strictSame(await barriersIn(page), []);
  await press(page, 'Disconnect now');
  await heading(page, 'None is connected');
  await t.rejects(report(), /Unauthorized/);
  t.strictSame(errors, []);
});

test('a member asks for a link, and it signs them in after a scanner has opened it', async (t) => {
  const { url, serve } = await publicAddress(t);
  const { api, toggl, smtp } = await withMembers(t, { HOURBRIDGE_PUBLIC_URL: url });
  await serve(api);
  toggl.addAll(LAST_WEEK);
  const { page, errors } = await openPage(t);

  await page.goto(`${url}/?period=last-week`);
  t.strictSame(await barriersIn(page), []);
  await page.getByLabel('Your email address').fill('ben@example.com');
  await press(page, 'Send me a link');
  await heading(page, 'Check your mail');
  while (smtp.mails.length === 0) await setTimeout(20);
  const link = /^http:\S+/m.exec(smtp.mails[0]!.text!)![0];

  const scanner = await page.context().browser()!.newPage();
  await scanner.goto(link);
  t.strictSame(await scanner.context().cookies(), []);
  await page.goto(link);
  await press(page, 'Continue');
  await page.waitForURL(`${url}/?period=last-week`);
  t.equal(await page.locator('.figure').first().innerText(), '1.50');
  t.strictSame(errors, []);
});
