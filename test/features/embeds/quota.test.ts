import { test } from 'tap';
import type { FakeReply } from '../../fakes/http.js';
import { BEN, MEMBER_TOKEN } from '../../fakes/toggl-data.js';
import { isReport } from '../../fakes/toggl.js';
import { setUp } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';
import { until } from '../../support/executable.js';
import { hasWholeLists } from '../../support/patterns.js';
import { publish } from './publish.js';

const crowd = (embed: any) => Promise.all(Array.from({ length: 10 }, () => embed.everyForm()));

test('any number of viewers cost one refresh per TTL', async (t) => {
  const { api, toggl, clock } = await setUp(t);
  const embed = await publish(api, { widget: 'people', ...WEEK });
  const spent = toggl.requests.length;
  for (let minutes = 0; minutes < 50; minutes += 10) {
    clock.advance(600);
    await crowd(embed);
  }
  t.equal(toggl.requests.length, spent);

  clock.advance(601);
  await crowd(embed);
  await api.app.sharedTasks.idle();
  await crowd(embed);
  t.equal(toggl.requests.length, spent + 2, 'the members and the week');
});

const FAILURES: FakeReply[] = [
  { status: 500, text: 'inner detail' },
  { status: 401, text: 'inner detail' },
  { status: 429, text: 'inner detail', headers: { 'retry-after': 300 } },
  { status: 402, text: 'inner detail', headers: { 'x-toggl-quota-remaining': 0, 'x-toggl-quota-resets-in': 1800 } },
];

for (const reply of FAILURES) {
  test(`while Toggl answers ${reply.status}, views are marked stale and do not retry it`, async (t) => {
    const { api, toggl, clock } = await setUp(t);
    toggl.add({ start: '2026-10-06' });
    const embed = await publish(api, { widget: 'total', ...WEEK });
    clock.advance(3601);
    toggl.intercept(() => reply);
    await embed.json();
    await api.app.sharedTasks.idle();
    const spent = toggl.requests.length;

    for (let round = 0; round < 4; round++) {
      clock.advance(60);
      await crowd(embed);
      await api.app.sharedTasks.idle();
    }
    t.equal(toggl.requests.length, spent);
    for (const { status, text } of await embed.everyForm()) {
      t.equal(status, 200);
      t.match(text, /May be out of date| · stale/);
      t.notMatch(text, /Toggl|TOGGL|inner detail/);
    }

    toggl.intercept();
    clock.advance(3600);
    await until(async () => !(await embed.json()).metadata.stale, 'the embed to recover');
  });
}

test('viewers leave a fifth of the quota to people', async (t) => {
  const { api, toggl, clock } = await setUp(t, {
    env: { HOURBRIDGE_CACHE_TTL_SECONDS: '1' },
    toggl: { quota: 30 },
  });
  const embed = await publish(api, { widget: 'total', ...WEEK });
  for (let round = 0; round < 40; round++) {
    clock.advance(2);
    await embed.json();
    await api.app.sharedTasks.idle();
  }
  t.equal((await embed.json()).metadata.stale, true);
  t.ok(toggl.requests.length <= 25, `${toggl.requests.length} requests, one of them outside the workspace's quota`);
  t.has((await api.get('reports/summary', { period: '2026-08' })).metadata, { complete: true, stale: false });
});

test('a total that lacks days is marked as short in every form, and no total is shown for no days', async (t) => {
  const { api, toggl } = await setUp(t, { env: { TOGGL_WINDOW_DAYS: '7' } });
  toggl.add({ start: '2026-10-06' });
  await api.post('sync', { start_date: '2026-10-05', end_date: '2026-10-09' });
  toggl.intercept((request, proceed) => (isReport(request) ? { status: 500 } : proceed()));

  const [page, image, json, badge] = await (await publish(api, { widget: 'timeline', ...WEEK })).everyForm();
  for (const { text } of [page, image]) t.match(text, /≥ 1\.00.*not known yet.*2 of 7 days missing/);
  t.match(badge.text, /≥ 1\.00 h .* partial/);
  hasWholeLists(t, json.metadata, { complete: false, missing_days: ['2026-10-10', '2026-10-11'] });
  hasWholeLists(t, json.data.buckets.slice(4), [{ complete: true }, { complete: false }, { complete: false }]);

  const none = await (await publish(api, { widget: 'total', period: '2026-01' })).everyForm();
  t.strictSame(
    none.map(({ status }: any) => status),
    [200, 200, 503, 200],
  );
  for (const { text, headers } of none) {
    t.match(text, /cannot be read now|unavailable/);
    t.notMatch(text, /0\.00|Toggl/);
    t.equal(headers['cache-control'], 'no-store');
  }
});

test('a page whose days are on their way says so, and reloads until they have come', async (t) => {
  const { api, toggl } = await setUp(t, { env: { HOURBRIDGE_WAIT_SECONDS: '0' } });
  toggl.add({ start: '2026-10-06' });
  await until(async () => (await api.get('users')).data, 'the members');
  let release = () => {};
  const held = new Promise<void>((resolve) => (release = resolve));
  toggl.intercept((_request, proceed) => held.then(proceed));

  const embed = await publish(api, { widget: 'total', ...WEEK });
  const answers = await embed.everyForm();
  for (const { text } of answers) t.match(text, /Fetching the hours|loading…/);
  t.equal(answers[0].headers.refresh, '5');
  t.has(answers[2], { status: 503, headers: { 'retry-after': '5' } });

  release();
  await api.app.sharedTasks.idle();
  t.match(await api.get(embed.path), { text: />1\.00\b/, headers: { refresh: undefined } });
});

test('a token that sees only part of the team gives a total marked as short', async (t) => {
  const { api, toggl } = await setUp(t, { env: { TOGGL_API_TOKEN: MEMBER_TOKEN } });
  toggl.add({ start: '2026-10-06', user: BEN });
  for (const { text } of await (await publish(api, { widget: 'total', ...WEEK })).everyForm()) {
    t.match(text, /≥ 1\.00|"complete":false/);
    t.notMatch(text, /token|admin/);
  }
});
