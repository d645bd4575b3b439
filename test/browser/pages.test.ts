import { test, type Test } from 'tap';
import { WIDGETS } from '../../src/features/embeds/embed.js';
import { ANA, BEN, randomEntries, team, type FakeUser } from '../fakes/toggl-data.js';
import { setUp, syncOnly } from '../support/app.js';
import { planTasks, task } from '../features/dashboard/plans.js';
import { hold } from '../features/dashboard/slow-toggl.js';
import { barriersIn, listen, openPage } from './chromium.js';

const ENTITY = 'fibery:scrum/task/900';
const PAGES = [
  '/',
  '/people',
  `/people/${ANA}`,
  '/entities',
  `/entities/${ENTITY}`,
  '/projects',
  '/entries',
  '/attention',
  '/review',
  '/share',
];

/** A team for which `text` is every name, title, state and description that users control. */
async function teamSaying(t: Test, users: FakeUser[], text: string, url: string) {
  users[0]!.name = text;
  const { api, toggl } = await setUp(t, { toggl: { users }, env: { HOURBRIDGE_WEEKLY_HOURS: '40' } });
  await api.post('days-off', { start_date: '2026-10-09', name: text.slice(0, 200) });
  const assignees = [{ name: text, email: null }];
  planTasks(api, {
    899: { title: text },
    900: { title: text, state: text, url, assignees, estimateSeconds: 3600, parent: task(899), due: text },
    901: { title: text, parent: task(900), done: true, doneDay: '2026-10-01' },
  });
  toggl.addAll(randomEntries(users, { from: '2026-10-04', days: 3, perDay: 1 }));
  toggl.addAll([
    { start: '2026-10-06', seconds: 90_000, description: `${text} #900 [Scrum] [Task] [${text}]` },
    { start: '2026-10-06', seconds: 80_000, description: `${text} unmatched` },
    { user: BEN, start: '2026-10-07', description: `${text} #901 [Scrum] [Task]` },
    { user: BEN, start: '2026-10-08', seconds: 50_000, description: `${text} #902 [${text}] [${text}]` },
  ]);
  await api.get('reports/summary', { start_date: '2026-09-28', end_date: '2026-10-11' });

  const closing = { period: 'last-week', note: text.slice(0, 200) };
  const billed = { start: '2026-10-07', projectId: 2001, billable: true };
  toggl.rates.set(2001, { cents: 1_234_500, currency: 'EUR' });
  const { id } = toggl.add({ ...billed, description: `${text} #900 [Scrum] [Task]` });
  await api.post('sync', { period: 'last-week', force: true });
  await api.post('closings', closing);
  toggl.edit(id, { description: text });
  await api.post('sync', { period: 'last-week', force: true });
  const statement = { closing: '1', client: 'Example Books', amounts: 'true', entries: 'true', round: 'up' };
  const shared = new URL((await api.post('statements/links', statement)).data.url).pathname;

  const origin = await listen(api);
  const { data: budget } = await api.post('budgets', { entity: ENTITY, hours: 12_000 });
  const embeds = [];
  for (const widget of WIDGETS) {
    const input = {
      widget,
      ...(widget === 'budget' ? { budget: budget.id } : { period: 'last-week' }),
      title: text.slice(0, 100),
      ...(widget === 'entity' && { entity: ENTITY }),
    };
    embeds.push(origin + new URL((await api.post('embeds', input)).data.url).pathname);
  }
  const filtered = `/?${new URLSearchParams({ period: 'last-week', search: text.slice(0, 150), user_id: String(ANA) })}`;
  const paths = [
    ...PAGES.map((path) => `${path}?period=last-week`),
    filtered,
    '/entities?period=last-week&open=all',
    '/?period=last-week&amounts=true',
    '/embeds',
    '/budgets',
    `/budgets/set?id=${budget.id}`,
    ...['/closings', '/closings/1?amounts=true', `/statements?${new URLSearchParams(statement)}`, shared],
  ];
  return { origin, pages: paths.map((path) => origin + path), embeds };
}

const LOOKS = [
  { colorScheme: 'light', viewport: { width: 1280, height: 800 } },
  { colorScheme: 'dark', viewport: { width: 360, height: 740 } },
] as const;

const OVERFLOW = `[...document.querySelectorAll('.menu[open] .panel')]
  .map((panel) => -panel.getBoundingClientRect().left)
  .reduce((most, left) => Math.max(most, left), document.documentElement.scrollWidth - innerWidth)`;

test('with 200 people and very long titles, every page and widget fits the screen and passes axe', async (t) => {
  const long = `${'Reconcile the remarkably long billing history '.repeat(6)}${'W'.repeat(80)}`;
  const { origin, pages, embeds } = await teamSaying(t, team(200), long, 'https://plans.example/900');
  for (const look of LOOKS) {
    const { page, errors } = await openPage(t, look);
    for (const url of [...pages, ...embeds]) {
      await page.goto(url);
      await page.evaluate(
        `for (const name of ['.reveal', '.items .menu']) document.querySelector(name)?.setAttribute('open', '')`,
      );
      t.same(
        [await barriersIn(page), await page.evaluate(OVERFLOW)],
        [[], 0],
        `${look.colorScheme} ${url.slice(origin.length, 70)}`,
      );
    }
    await page.goto(pages[0]!);
    for (const width of [look.viewport.width, 660]) {
      await page.setViewportSize({ width, height: 800 });
      for (const menu of await page.locator('.tools summary').all()) {
        await menu.click();
        t.equal(await page.evaluate(OVERFLOW), 0, `${await menu.textContent()} at ${width} px`);
      }
    }
    t.same(errors, []);
  }
});

test('markup and javascript: addresses stay text in every page and image', async (t) => {
  const markup = `"'></title></text><x-made/><a href="javascript:alert(1)">x</a><script>alert(1)</script>`;
  const { origin, pages, embeds } = await teamSaying(t, team(), markup, 'javascript:alert(1)');
  const { page, errors } = await openPage(t);
  const MADE = `document.querySelectorAll('x-made, parsererror, script:not([src]), [*|href^="javascript" i]').length`;

  for (const url of [...pages, ...embeds.flatMap((embed) => [embed, `${embed}.svg`, `${embed}/badge.svg`])]) {
    await page.goto(url);
    const text = await page.evaluate<string>('document.documentElement.textContent');
    // The Share form of an unfiltered view holds nothing that a user wrote.
    t.same(
      [await page.evaluate(MADE), text.includes('></title>')],
      [0, !url.includes('/share')],
      url.slice(origin.length),
    );
  }
  t.same(errors, []);

  await page.goto(`${origin}/?${new URLSearchParams({ [markup]: '1' })}`);
  t.same([await page.evaluate(MADE), await page.getByText('<x-made/>').count()], [0, 1], 'an error page');
});

for (const javaScriptEnabled of [true, false]) {
  test(`a loading page fills in by itself, ${javaScriptEnabled ? 'with' : 'without'} JavaScript`, async (t) => {
    const { api, toggl, clock, env } = await setUp(t);
    toggl.addAll([{ start: '2026-10-05' }, { start: '2026-10-10' }]);
    await syncOnly(t, env, clock, { start_date: '2026-10-05', end_date: '2026-10-07' });
    const release = hold(toggl);
    const { page, errors } = await openPage(t, { javaScriptEnabled });

    await page.goto(`${await listen(api)}/?period=last-week`);
    await page.getByText('3 of 7 days').waitFor();
    release();
    await page.locator('.figure', { hasText: '2.00' }).waitFor();
    await page.getByText('Total hours', { exact: true }).waitFor();
    t.equal(await page.locator('[data-refresh-url]').count(), 0, 'and then it stops asking');
    t.same(errors, []);
  });
}

test('the partial, failed, empty and error states pass axe, light and dark', async (t) => {
  const { api, toggl, clock, env } = await setUp(t);
  toggl.add({ start: '2026-10-05' });
  await syncOnly(t, env, clock, { start_date: '2026-10-05', end_date: '2026-10-07' });
  toggl.intercept(() => ({ status: 410 }));
  const origin = await listen(api);
  const { page } = await openPage(t);
  const states = {
    '/?period=last-week': 'Some days are missing',
    '/?period=2026-03': 'This period could not be fetched',
    '/people?start_date=2026-10-06&end_date=2026-10-06': 'No time tracked',
    '/no-such-page': 'Nothing here',
  };
  for (const [path, says] of Object.entries(states)) {
    await page.goto(origin + path);
    await page.locator('main').getByText(says).waitFor();
    for (const { colorScheme } of LOOKS) {
      await page.emulateMedia({ colorScheme });
      t.same(await barriersIn(page), [], `${says}, ${colorScheme}`);
    }
  }
});
