import { test, type Test } from 'tap';
import { WIDGETS } from '../../../src/features/embeds/embed.js';
import { INTERNAL, WEBSITE } from '../../engine/reports/money/set-up.js';
import { BEN } from '../../fakes/toggl-data.js';
import { integration } from '../fibery-app/fibery-side.js';
import { ADMIN_KEY, bearer } from './visitor.js';
import { namesOf, SHARED, walk, type Headers, type Input, type Route } from './walk.js';
import { isMcp, walkable } from './walkable.js';

/** The planted currencies, and the planted figures in cents or in units. */
const MONEY = /(?<![A-Za-z\d-])(CHF|NOK|SEK)(?![A-Za-z\d-])|8,?765\.?43|7,?654\.?32|6,?543\.?21|5,?432\.?19/;

const ADMIN = bearer(ADMIN_KEY);
const WEEK = { period: '2026-W41' };
const CLIENT = { ...WEEK, client: 'Example Books' };

const UNASKED: Input[] = [{}, WEEK, { closing: '1', client: CLIENT.client }, { id: '1' }];
const ASKED = [...UNASKED, CLIENT, { ...CLIENT, format: 'xlsx' }].map((input): Input => ({
  ...input,
  amounts: 'true',
}));
/** What might publish money, or have it repeated in a reply or a refusal. */
const CHANGES: Input[] = [
  ...[{}, CLIENT, { widget: 'total', ...WEEK }, { widget: 'budget', budget: '1' }].flatMap((input) => [
    input,
    { ...input, amounts: 'true' },
  ]),
  { amount: '1', currency: 'EUR' },
  { entity: SHARED, hours: '1' },
];

/** Money of every kind, all of it on Ben's time so that a caller limited to him is a fair test too. */
async function withMoney(t: Test) {
  const made = await walkable(t);
  const { api, toggl, clock } = made;
  async function plant(path: string, body: object) {
    const { data, error } = await api.post(path, body, ADMIN);
    t.equal(error, null, path);
    return data;
  }
  const work = { user: BEN, start: '2026-10-07T09:00', description: '#1 [Scrum] [Task]', billable: true };
  toggl.rates.set(WEBSITE, { cents: 8765_43, currency: 'CHF' });
  toggl.addAll([WEBSITE, INTERNAL].map((projectId) => ({ ...work, projectId })));
  clock.advance(1);
  await plant('sync', { ...WEEK, force: true });
  await plant('rates', { amount: '7654.32', currency: 'NOK' });
  await plant('rates', { amount: '6543.21', currency: 'SEK', kind: 'cost' });
  await plant('budgets', { amount: '5432.19', currency: 'CHF', entity: SHARED });
  await plant('closings', WEEK);
  // A change since the closing, which pages and the digest tell of.
  toggl.add({ ...work, start: '2026-10-08T09:00', projectId: WEBSITE });
  clock.advance(1);
  await plant('sync', { ...WEEK, force: true });
  return { ...made, plant };
}

type Answers = Awaited<ReturnType<typeof walk>>;
const telling = (answers: Answers) => namesOf(answers.filter(({ said }) => MONEY.test(said)));
const isReading = (route: Route) => route.method === 'GET' || isMcp(route) || route.url.startsWith('/api/v1/tools/');

/** Opens, with no key, each published address that some texts give away. */
function openPublished({ api, allRoutes }: Awaited<ReturnType<typeof withMoney>>, texts: string[]) {
  const routes = allRoutes.filter(({ method, url }) => method === 'GET' && url.includes(':token'));
  const addresses = routes.flatMap((route) => {
    const [before] = route.url.split(':token');
    const tokens = new Set(texts.join(' ').match(new RegExp(`(?<=${before})[\\w-]{20,}`, 'g')));
    const endings = route.url.endsWith(':token') ? ['', '.json', '.xlsx'] : [''];
    return [...tokens].flatMap((token) =>
      endings.map((ending) => ({ ...route, url: route.url.replace(':token', token + ending) })),
    );
  });
  return walk(api, addresses, {});
}

test('no route, page, tool, download, error or embed gives money to a key, member or token without the right', async (t) => {
  const made = await withMoney(t);
  const { api, routes, key, token, member, plant } = made;
  const published = [
    await plant('embeds', { widget: 'budget', budget: '1', amounts: true }),
    await plant('statements/links', { ...CLIENT, amounts: true }),
  ];
  for (const { url } of published) t.notSame(telling(await openPublished(made, [url])), [], 'published on purpose');

  // First, so that the answers that are kept have money in them. This key differs from the last only in that right.
  const samples = [
    ...['/', '/entries', '/downloads/report.xlsx', '/budgets', '/closings/:id', '/statements/download'],
    ...['reports/summary', 'budgets', 'closings/:id', 'statements'].map((path) => `/api/v1/${path}`),
  ].map((path) => `GET ${path}`);
  const sampled = routes.filter(({ name }) => [...samples, 'POST /mcp'].includes(name));
  const seen = await walk(api, sampled, await key({ level: 'write', money: true }), ASKED);
  t.same(
    namesOf(seen.filter(({ said }) => MONEY.test(said)).map(({ route }) => route)).sort(),
    [...samples, 'POST /mcp'].sort(),
    'a key with the right does see it',
  );

  const callers: [kind: string, Headers, Route[]][] = [
    ['a member who sees their own time', await member('ben'), routes],
    ["an admin's assistant", await token(await member('ana'), { write: 'on' }), routes.filter(isMcp)],
    ['a write key', await key({ level: 'write' }), routes],
  ];
  const answers = new Map<string, Answers>();
  for (const [kind, caller, open] of callers)
    answers.set(kind, await walk(api, open.filter(isReading), caller, [...UNASKED, ...ASKED]));
  // What removes things comes last, or there would be less left to give away.
  const removes = ({ method, url }: Route) => Number(method === 'DELETE' || /remove|revoke/.test(url));
  for (const [kind, caller, open] of callers) {
    const changing = open.filter((route) => !isReading(route));
    const own = answers.get(kind)!;
    own.push(
      ...(await walk(
        api,
        changing.filter((route) => !removes(route)),
        caller,
        CHANGES,
      )),
    );
    own.push(
      ...(await openPublished(
        made,
        own.map(({ said }) => said),
      )),
    );
    own.push(...(await walk(api, changing.filter(removes), caller)));
    t.same(telling(own), [], kind);
  }
  t.ok(
    answers.get('a write key')!.some(({ route, status }) => route.access === 'public' && status === 200),
    'what the write key published was opened',
  );
});

test('an admin gets no money unasked, and none reaches an embed, the digest or Fibery', async (t) => {
  const made = await withMoney(t);
  const { api, clock, routes, plant } = made;
  const answers = await walk(
    api,
    routes.filter((route) => route.method === 'GET' || isMcp(route)),
    ADMIN,
    [{}, WEEK],
  );
  t.same(telling(answers), ['GET /api/v1/rates']);

  const embeds = [];
  for (const widget of WIDGETS.filter((name) => name !== 'budget'))
    embeds.push((await plant('embeds', { widget, ...WEEK, entity: SHARED })).url);
  const shared = await api.post('/share?period=last-week&amounts=true', { widget: 'total' }, ADMIN);
  const opened = await openPublished(made, [...embeds, shared.text]);
  t.equal(opened.filter(({ name, status }) => name.endsWith('.json') && status === 200).length, embeds.length + 1);
  t.same(telling(opened), []);
  t.notMatch(JSON.stringify(await integration(api, clock).sync()), MONEY);
});
