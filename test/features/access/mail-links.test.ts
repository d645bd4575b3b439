import { setTimeout } from 'node:timers/promises';
import { test, type Test } from 'tap';
import { BEN } from '../../fakes/toggl-data.js';
import type { Env } from '../../support/app.js';
import { cookiesFrom, PUBLIC_URL, withMembers } from './members.js';
import { postForm } from './visitor.js';

async function until(isDone: () => unknown) {
  while (!isDone()) await setTimeout(5);
}

async function withMail(t: Test, env: Env = {}) {
  const { api, toggl, clock, smtp } = await withMembers(t, env);
  const ask = (email: string, next = '/', headers = {}) => postForm(api, '/sign-in/mail', { email, next }, headers);

  async function linkFor(...request: Parameters<typeof ask>) {
    const before = smtp.mails.length;
    await ask(...request);
    await until(() => smtp.mails.length > before);
    return new URL(/^https:\S+/m.exec(smtp.mails.at(-1)!.text!)![0]);
  }
  const use = (link: URL, headers = {}) => postForm(api, link.pathname, Object.fromEntries(link.searchParams), headers);
  return { api, toggl, clock, smtp, ask, linkFor, use };
}

test('a link survives being opened, signs in once, and leads to where the member was going', async (t) => {
  const { api, smtp, linkFor, use } = await withMail(t);
  const link = await linkFor(' Ben@Example.com ', '/entities', { host: 'elsewhere.example' });
  t.equal(link.origin, PUBLIC_URL, 'the request does not choose the host');
  t.strictSame(smtp.recipients(), ['ben@example.com']);
  t.match(smtp.mails[0]!.html, `href="${link.href}"`);

  for (const method of ['HEAD', 'GET', 'GET'] as const) {
    const opened = await api.request({ method, url: link.pathname + link.search });
    t.strictSame([opened.status, cookiesFrom(opened).cookie], [200, '']);
  }
  t.equal((await use(link, { 'sec-fetch-site': 'cross-site' })).status, 403);
  const answer = await use(link);
  t.match(answer, { status: 303, headers: { location: '/entities' } });
  const { data } = await api.get('users', {}, cookiesFrom(answer));
  t.strictSame(
    data.map(({ id }: any) => id),
    [String(BEN)],
  );

  for (const again of [await use(link), await api.get(link.pathname + link.search)]) {
    t.match(again, { status: 401, text: /expired or has already been used/ });
    t.equal(cookiesFrom(again).cookie, '');
  }
  t.notMatch(api.logs.join(''), link.searchParams.get('token')!);
});

test('a link lasts 15 minutes, is not stored, and is useless to someone who has been deactivated since', async (t) => {
  const { api, toggl, clock, linkFor, use } = await withMail(t, { HOURBRIDGE_CACHE_TTL_SECONDS: '60' });
  const [early, late] = [await linkFor('ben@example.com'), await linkFor('ben@example.com')];
  const chos = await linkFor('cho@example.com');
  t.notMatch(JSON.stringify(api.app.db.all('SELECT * FROM one_time_codes')), early.searchParams.get('token')!);
  toggl.users[2]!.deactivated = true;
  clock.advance(15 * 60 - 1);
  t.strictSame([(await use(early)).status, (await use(chos)).status], [303, 403]);
  clock.advance(1);
  t.equal((await use(late)).status, 401);
});

test('the answer is the same for a member and a stranger, and waits for neither Toggl nor the mail', async (t) => {
  const { api, toggl, smtp, ask } = await withMail(t);
  let release!: () => void;
  const released = new Promise<void>((resolve) => (release = resolve));
  toggl.intercept((_request, proceed) => released.then(proceed));
  const answers = new Set<string>();
  for (const name of ['ben', 'dee', 'zed']) {
    const { status, headers, text } = await ask(`${name}@example.com`);
    answers.add(JSON.stringify([status, { ...headers, date: '' }, text.replace(`${name}@`, '')]));
  }
  t.equal(answers.size, 1);
  t.match([...answers][0], 'Check your mail');
  t.match(await ask('ben@example.com, zed@example.com'), { status: 400, text: /not a mail address/ });
  release();
  await api.close();
  t.strictSame(smtp.recipients(), ['ben@example.com']);
});

test('asking again and again fills no inbox and spends no quota', async (t) => {
  const { api, toggl, clock, smtp, ask, linkFor } = await withMail(t, { HOURBRIDGE_CACHE_TTL_SECONDS: '0' });
  await linkFor('ben@example.com');
  const before = toggl.requests.length;
  const statuses: number[] = [];
  for (let count = 0; count < 20; count++) {
    clock.advance(1);
    statuses.push((await ask('ben@example.com')).status);
  }
  t.strictSame(statuses, [...Array<number>(19).fill(200), 429]);
  await api.close();
  t.equal(smtp.mails.length, 3);
  t.equal(toggl.requests.length, before);
});

test('a mail that could not be sent is logged, and does not count towards the limit', async (t) => {
  const { api, smtp, ask, linkFor, use } = await withMail(t);
  smtp.unknownUsers.add('ben@example.com');
  for (let count = 1; count <= 3; count++) {
    await ask('ben@example.com');
    await until(() => api.logs.filter((line) => line.includes('A sign-in link was not sent')).length === count);
  }
  smtp.unknownUsers.clear();
  t.equal((await use(await linkFor('ben@example.com'))).status, 303);
});
