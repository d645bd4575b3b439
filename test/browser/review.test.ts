import type { Page } from 'playwright-core';
import { test, type Test } from 'tap';
import { eachDay } from '../../src/core/days.js';
import { backlogBetween } from '../../src/engine/sources/demo/backlog.js';
import { OVERHEAD, TEAM } from '../../src/engine/sources/demo/company.js';
import { timesheetOf } from '../../src/engine/sources/demo/timesheet.js';
import { hoursByKey, setUpFibery, WRITES } from '../engine/catalog/fibery/set-up.js';
import { emptySchema } from '../fakes/fibery-schema.js';
import { startApp, type TestApp } from '../support/app.js';
import { testClock, WEEK } from '../support/clock.js';
import { barriersIn, listen, openPage } from './chromium.js';

const REVIEW = '/review?period=last-week';
const demo = (t: Test) => startApp(t, {}, { demo: true, clock: testClock() });
const reviewOf = async (api: TestApp) => (await api.get('review', WEEK)).data;

/** Presses keys, each once the page has answered the one before. */
async function press(page: Page, ...keys: string[]) {
  for (const key of keys) {
    await page.keyboard.press(key);
    await page.locator('.review:not([aria-busy])').waitFor();
  }
}

/** Uses every key of the page and no pointer, and leaves nothing to review. */
async function clearByKeyboard(t: Test, api: TestApp) {
  const { page, errors } = await openPage(t);
  const rows = page.locator('[data-row]');
  const focused = page.locator('[data-row]:focus');
  await page.goto((await listen(api)) + REVIEW);
  await page.locator('main:not([data-refresh-url]) .review').waitFor();
  const all = await rows.count();

  await press(page, 'j', 'k', '1');
  t.equal(await page.locator('.dock .left').innerText(), `${all - 1} left`);
  t.match(await page.locator('body > [role=status]').textContent(), /left\. .* → /, 'it is read out');
  await press(page, 'u');
  t.equal(await rows.count(), all);

  while ((await focused.getByText('Split').count()) === 0) await press(page, 'j');
  await press(page, 's');
  t.ok((await rows.count()) > all, 'a group is split');
  await press(page, '/');
  await page.keyboard.type('build');
  await press(page, 'Enter');
  t.same(await barriersIn(page), []);
  await press(page, '2');
  t.match(await page.locator('.dock .message').innerText(), '→ Build ');

  await page.keyboard.press('a');
  await page.locator('.confident button:focus').waitFor();
  t.same(await barriersIn(page), []);
  await press(page, 'Enter');
  t.match(await page.locator('.dock .message').innerText(), /^Accepted \d+ suggestions/);

  for (let turn = 0; turn < 2 * all && (await rows.count()) > 0; turn++) {
    if ((await focused.locator('h2').innerText()).startsWith('Look into')) await press(page, '1');
    else if ((await focused.locator('[aria-keyshortcuts="0"]').count()) > 0) await press(page, '0');
    else await press(page, 'o', 'ArrowDown', 'Enter');
  }
  t.match(await page.locator('.review').innerText(), /^100%\s+reviewed.*Nothing left to review/s);
  t.same([await barriersIn(page), errors], [[], []]);
}

test("the demo's week is cleared by keyboard alone, and the reports and the digest follow", async (t) => {
  const api = await demo(t);
  const before = (await reviewOf(api)).totals;
  await clearByKeyboard(t, api);

  const seconds = async (filter: object) =>
    (await api.get('reports/summary', { ...WEEK, ...filter })).data.totals.duration_seconds;
  const [linked, overhead] = [await seconds({ matched: true }), await seconds({ overhead: true })];
  t.ok(linked > before.linked_seconds && overhead > before.overhead_seconds);
  t.equal(linked + overhead, before.duration_seconds);
  t.same((await api.get('reports/attention', WEEK)).data.unmatched, []);
  t.has((await api.get('digest')).data.totals, {
    matched_seconds: linked,
    overhead_seconds: overhead,
    unreviewed_seconds: 0,
  });
});

// The demo has nowhere to write to, so its week is copied into a Toggl and a Fibery.
test("write-back's plan follows the same week", async (t) => {
  const schema = emptySchema();
  const databases = ['Feature', 'Story', 'Task', 'Bug'].map((type) => `Product/${type}`);
  for (const name of databases) schema.addDatabase(name, { fields: { 'Tracked Hours': 'fibery/decimal' } });
  const { api, toggl, fibery } = await setUpFibery(
    t,
    { ...WRITES, FIBERY_MATCH_DATABASES: databases.join() },
    { schema },
  );
  for (const { entity, title, opened } of backlogBetween('2026-09-28', WEEK.end_date))
    if (entity.system === 'fibery') fibery.add(`Product/${entity.type}`, { id: entity.id, title }, { at: opened });
  const entries = eachDay({ start: WEEK.start_date, end: WEEK.end_date }).flatMap(timesheetOf);
  for (const { person, start, seconds, description } of entries) {
    const user = toggl.users[TEAM.findIndex(({ id }) => id === person.id) % toggl.users.length]!.id;
    toggl.add({ user, start: start.slice(0, 16), seconds, description });
  }
  for (const [pattern, overhead] of Object.entries(OVERHEAD)) await api.post('links', { pattern, overhead });

  const plan = async () => {
    const changes: any[] = (await api.post('writeback')).data.changes;
    return Object.fromEntries(changes.flatMap((one) => (one.status === 'planned' ? [[one.key, one.hours]] : [])));
  };
  const before = await plan();
  await clearByKeyboard(t, api);
  const [after, reported] = [await plan(), await hoursByKey(api)];
  const keys: string[] = (await api.get('assignments')).data.flatMap(({ entity }: any) => entity?.key ?? []);
  const assigned = keys.filter((key) => key.startsWith('fibery:'));
  t.ok(assigned.length > 2);
  for (const key of new Set(assigned)) {
    t.equal(after[key], reported[key], key);
    t.ok(after[key] > (before[key] ?? 0));
  }
});

test('it works on a phone without JavaScript', async (t) => {
  const api = await demo(t);
  const before = (await reviewOf(api)).total_rows;
  const phone = { viewport: { width: 360, height: 740 }, hasTouch: true, javaScriptEnabled: false };
  const { page, errors } = await openPage(t, phone);
  await page.goto((await listen(api)) + REVIEW);
  const left = (count: number) => page.getByText(`${count} left`, { exact: true }).waitFor();
  const third = page.locator('[data-row]').nth(2);

  await third.locator('.choice').first().tap();
  await left(before - 1);
  await third.and(page.locator(':focus')).waitFor();
  await third.locator('summary', { hasText: 'Overhead' }).tap();
  await third.getByRole('button', { name: 'Meetings', exact: true }).tap();
  await left(before - 2);
  await page.locator('.dock').getByRole('button', { name: 'Undo' }).tap();
  await left(before - 1);
  t.same([(await reviewOf(api)).total_rows, errors], [before - 1, []]);
});

test('a refusal is shown in place, and the list stays', async (t) => {
  const api = await demo(t);
  const { page } = await openPage(t);
  await page.goto((await listen(api)) + REVIEW);
  await press(page, '/');
  await page.keyboard.type('#999999 [Product] [Task]');
  await press(page, 'Enter', '1');
  t.match(await page.locator('.dock .message').innerText(), 'was not found, so nothing was assigned');
  t.equal(await page.locator('[data-row]').count(), (await reviewOf(api)).total_rows);
});
