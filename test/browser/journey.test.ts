import { readFile } from 'node:fs/promises';
import { parse } from 'csv-parse/sync';
import type { Page } from 'playwright-core';
import { test, type Test } from 'tap';
import { ADMIN_KEY, bearer } from '../features/access/visitor.js';
import { startFakeServer } from '../fakes/http.js';
import { startServer } from '../support/executable.js';
import { barriersIn, openPage } from './chromium.js';

const demo = (t: Test) => startServer(t, { HOURBRIDGE_API_KEY: ADMIN_KEY }, ['--demo']);

async function follow(page: Page, name: string | RegExp, role: 'link' | 'button' = 'link') {
  await Promise.all([page.waitForEvent('load'), page.getByRole(role, { name, exact: true }).first().click()]);
}

async function signIn(page: Page, url: string) {
  await page.goto(url);
  await page.getByLabel('Access key').fill(ADMIN_KEY);
  await follow(page, 'Sign in', 'button');
}

const openMenu = (page: Page, name: string) => page.locator('summary', { hasText: name }).first().click();
const totalOn = async (page: Page) => Number((await page.locator('.figure').first().innerText()).replace(',', ''));

/** Another site, with this markup as its page. */
async function siteWith(t: Test, body: string) {
  const text = `<!doctype html><link rel="icon" href="data:,">${body}`;
  const site = await startFakeServer(() => ({ headers: { 'content-type': 'text/html' }, text }));
  t.teardown(() => site.close());
  return site.url;
}

test('a person signs in, changes period, drills down, downloads, shares, frames the embed and revokes it', async (t) => {
  const { url, getJson } = await demo(t);
  const hoursOf = async (query: string) =>
    (await getJson(`/api/v1/reports/summary?${query}`, { headers: bearer(ADMIN_KEY) })).data.totals.duration_hours;
  const { page, errors } = await openPage(t, { permissions: ['clipboard-read', 'clipboard-write'] });

  await page.goto(url);
  t.same(await barriersIn(page), [], 'the sign-in page');
  await signIn(page, `${url}/?period=last-week`);
  t.equal(page.url(), `${url}/?period=last-week`);
  t.equal(await page.evaluate('document.cookie'), '', 'scripts cannot read the cookie');

  await openMenu(page, 'Last week');
  await follow(page, 'Last month');
  t.equal(await totalOn(page), await hoursOf('period=last-month'));
  await follow(page, 'Previous period');
  const month = new URL(page.url()).search.slice(1);
  t.equal(await totalOn(page), await hoursOf(month));

  await page.locator('.column').nth(9).hover();
  t.match(await page.locator('.tip').innerText(), /^\w{3} 10 /, 'a column tells of its own day');

  await follow(page, 'Ben Sample');
  const bensHours = await hoursOf(`${month}&user_id=102`);
  t.same([await page.locator('h1').innerText(), await totalOn(page)], ['Ben Sample', bensHours]);

  for (const label of ['Totals as CSV', 'Totals as XLSX']) {
    if (!(await page.getByText(label).isVisible())) await openMenu(page, 'Download');
    const [download] = await Promise.all([page.waitForEvent('download'), page.getByText(label).click()]);
    const bytes = await readFile(await download.path());
    if (label.endsWith('XLSX'))
      t.same([download.suggestedFilename().slice(-5), bytes.toString('latin1', 0, 2)], ['.xlsx', 'PK']);
    else {
      const rows = parse<Record<string, string>>(bytes, { columns: true, bom: true });
      t.equal(Math.round(rows.reduce((sum, row) => sum + Number(row.duration_seconds), 0) / 36) / 100, bensHours);
    }
  }

  await page.keyboard.press('Escape');
  await follow(page, /^Build /);
  const key = new URL(page.url()).pathname.replace('/entities/', '');
  const entityHours = await totalOn(page);
  t.equal(entityHours, await hoursOf(`${month}&user_id=102&entity=${key}&include_descendants=true`));

  await follow(page, 'Share');
  await page.getByRole('radio', { name: /^Total/ }).check();
  await page.getByLabel('Title').fill('For the wiki');
  await follow(page, 'Create the link', 'button');
  t.same(await barriersIn(page), [], 'the new link');
  await page.getByRole('button', { name: 'Copy Frame' }).click();
  await page.getByText('Copied').waitFor();
  const wiki = await page.context().newPage();
  await wiki.goto(await siteWith(t, await page.evaluate<string>('navigator.clipboard.readText()')));
  const framed = () => wiki.frameLocator('iframe').locator('main').innerText();
  t.match(await framed(), 'For the wiki');
  t.match(await framed(), entityHours.toFixed(2));

  await follow(page, 'Embeds');
  await openMenu(page, 'Revoke');
  await follow(page, 'Revoke for good', 'button');
  t.match(await page.locator('main').innerText(), 'Nothing is shared');
  await openMenu(page, 'Account');
  await follow(page, 'Sign out', 'button');
  await page.goto(url);
  t.equal(page.url(), `${url}/sign-in`);
  t.same(errors, []);

  await wiki.reload();
  t.notMatch(await framed(), 'For the wiki');
});

test('another site can neither frame the dashboard nor post to it as the person signed in', async (t) => {
  const { url, getJson } = await demo(t);
  const { page, errors } = await openPage(t);
  await signIn(page, url);
  // Another port of the same host is the same site to a browser, so it does send the cookie.
  const form = `<form method="post" action="${url}/share"><button name="widget" value="people">Send</button></form>`;
  await page.goto(await siteWith(t, `<iframe src="${url}/"></iframe>${form}`));
  t.match(errors.join(), 'frame-ancestors');

  await follow(page, 'Send', 'button');
  t.match(await page.locator('main').innerText(), "not sent from one of hourbridge's own pages");
  t.same((await getJson('/api/v1/embeds', { headers: bearer(ADMIN_KEY) })).data, []);
});

test('without JavaScript a person can sign in, filter, read the chart as a table and link an activity', async (t) => {
  const { page } = await openPage(t, { javaScriptEnabled: false });
  await signIn(page, `${(await demo(t)).url}/?period=last-month`);
  const whole = await totalOn(page);
  await openMenu(page, 'Filter');
  await page.getByLabel('Description has').fill('code review');
  await follow(page, 'Apply the filters', 'button');
  const part = await totalOn(page);
  t.ok(part > 0 && part < whole);

  await page.getByText('Show as a table').click();
  t.ok((await page.getByRole('region', { name: 'Hours per day' }).getByRole('row').count()) > 28);

  await follow(page, 'Attention');
  await openMenu(page, 'Link');
  await page.getByRole('combobox', { name: /entity$/i }).fill('#1 [Studio] [Ritual]');
  await follow(page, 'Link to this entity', 'button');
  t.match(await page.getByRole('status').innerText(), 'Code review now counts towards');
});

test('the keyboard alone skips to the content, opens and closes a menu, and picks a period', async (t) => {
  const { url } = await startServer(t, {}, ['--demo']);
  const { page, errors } = await openPage(t);
  await page.goto(url);
  async function press(...keys: string[]) {
    for (const key of keys) await page.keyboard.press(key);
    return page.evaluate('[document.activeElement.innerText, document.querySelectorAll(".menu[open]").length]');
  }
  t.same(await press('Tab'), ['Skip to the content', 0]);
  t.same(await press('Enter', 'Tab', 'Tab', 'Enter', 'Tab'), ['Today', 1]);
  t.same(await press('Escape'), ['This week', 0]);
  await press('Enter', 'Tab', 'Tab');
  await page.keyboard.press('Enter');
  await page.waitForURL(`${url}/?period=yesterday`);
  t.same(errors, []);
});
