import { createHash } from 'node:crypto';
import { test } from 'tap';
import { loadConfig } from '../../../src/config.js';
import { isReport } from '../../fakes/toggl.js';
import { setUp, startApp } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';
import { matchWholeLists } from '../../support/patterns.js';
import { FORMS, publish } from './publish.js';

const visible = ({ status, text, headers: { date, ...headers } }: any) => ({ status, text, headers });

test('an unchanged embed answers 304, and a changed one in full', async (t) => {
  const { api, toggl, clock } = await setUp(t);
  const embed = await publish(api, { widget: 'total', ...WEEK });
  for (const form of FORMS) {
    const { headers } = await api.get(embed.path + form);
    const ask = () => api.get(embed.path + form, {}, { 'if-none-match': `"other", W/${headers.etag}` });
    t.equal(headers['cache-control'], 'private, no-cache');
    t.has(await ask(), { status: 304, text: '', headers: { etag: headers.etag } });
    toggl.add({ start: '2026-10-06' });
    clock.advance(3601);
    await embed.refresh();
    t.equal((await ask()).status, 200);
  }
});

test('revoked by another process or expired, a token at once looks like one that never was', async (t) => {
  const { api, env, clock } = await setUp(t);
  const other = await startApp(t, env, { clock });
  const revoked = await publish(api, { widget: 'people', title: 'Secret plans' });
  const expired = await publish(api, { widget: 'timeline', expires_at: '2026-10-12T08:00:30Z' });
  const never = await Promise.all(FORMS.map((form) => api.get(`/embed/${'0'.repeat(40)}${form}`)));
  t.strictSame(new Set(never.map(({ status }) => status)), new Set([404]));

  for (const [embed, end] of [
    [revoked, () => other.delete(`embeds/${revoked.id}`)],
    [expired, () => clock.advance(30)],
  ] as const) {
    const etags = (await embed.everyForm()).map(({ headers }: any) => headers.etag).join();
    t.equal((await embed.everyForm({}, { 'if-none-match': etags }))[0].status, 304);
    await end();
    t.strictSame((await embed.everyForm({}, { 'if-none-match': etags })).map(visible), never.map(visible));
    t.equal((await api.get('/oembed', { url: embed.url })).status, 404);
  }
  matchWholeLists(t, (await api.get('embeds')).data, [{ id: expired.id, expired: true }]);
});

test('an embed revoked while Toggl is awaited is not shown', async (t) => {
  const { api, toggl, clock } = await setUp(t);
  const embed = await publish(api, { widget: 'total' });
  clock.advance(3601);
  toggl.intercept(async (request, proceed) => {
    if (isReport(request)) await api.delete(`embeds/${embed.id}`);
    return proceed();
  });
  t.equal((await embed.json()).status, 404);
});

test('pages and images allow their own style and nothing else, and may be framed', async (t) => {
  const { api } = await setUp(t);
  const embed = await publish(api, { widget: 'timeline' });
  const [page, image, , badge] = await embed.everyForm();
  for (const { text, headers } of [page, image, badge]) {
    const hash = createHash('sha256').update(/<style>(.*)<\/style>/s.exec(text)![1]!);
    t.match(headers['content-security-policy'], `default-src 'none'; style-src 'sha256-${hash.digest('base64')}';`);
    t.notMatch(headers['content-security-policy'], /frame-ancestors|script|unsafe/);
    t.match(headers, { 'referrer-policy': 'no-referrer', 'x-robots-tag': 'noindex', 'x-frame-options': undefined });
  }
});

test('a setting narrows who may frame, and takes nothing but sites', async (t) => {
  const name = 'HOURBRIDGE_EMBED_FRAME_ANCESTORS';
  const { api } = await setUp(t, { env: { [name]: 'https://*.example.com/, self' } });
  const { headers } = await api.get((await publish(api, { widget: 'total' })).path);
  t.match(headers['content-security-policy'], /; frame-ancestors https:\/\/\*\.example\.com 'self'$/);
  for (const value of ['https://example.com; script-src *', 'https://example.com/page', ',']) {
    t.throws(() => loadConfig({ env: { [name]: value }, envFile: null }), { message: new RegExp(`${name} must be`) });
  }
});

test("theme fixes the colours, which otherwise follow the viewer's scheme", async (t) => {
  const { api } = await setUp(t);
  const { path } = await publish(api, { widget: 'total' });
  for (const form of ['', '.svg']) {
    const accents = async (query = {}) => [
      ...new Set((await api.get(path + form, query)).text.match(/#4f46e5|#818cf8/g)),
    ];
    t.strictSame(await accents(), ['#4f46e5', '#818cf8']);
    t.strictSame(await accents({ theme: 'light' }), ['#4f46e5']);
    t.strictSame(await accents({ theme: 'dark' }), ['#818cf8']);
  }
});

test('a pasted link unfolds through oEmbed, at the port that the server really has', async (t) => {
  const { api } = await setUp(t, { env: { PORT: '0' } });
  const origin = await api.server.listen({ host: '127.0.0.1', port: 0 });
  const created: any = await (await fetch(`${origin}/api/v1/embeds?widget=total`, { method: 'POST' })).json();
  const url = `${created.data.url}?theme=dark`;
  t.match(url, `${origin}/embed/`);

  const page = await (await fetch(url)).text();
  const discovered = /type="application\/json\+oembed" href="([^"]+)"/.exec(page)![1]!.replaceAll('&amp;', '&');
  const oembed: any = await (await fetch(`${discovered}&maxwidth=320`)).json();
  t.has(oembed, { version: '1.0', type: 'rich', title: 'Time tracked', width: 320, height: 220 });
  t.match(oembed.html, `<iframe src="${url}"`);
  t.equal((await api.get('/oembed', { url, format: 'xml' })).status, 501);
  t.equal((await api.get('/oembed', { url: 'not an address' })).status, 404);
  t.equal((await api.get('/oembed')).status, 400);
});
