import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { test } from 'tap';
import { publicText } from '../../../src/features/embeds/public-text.js';
import { renderBadge } from '../../../src/features/embeds/widgets/badge.js';
import { renderImage } from '../../../src/features/embeds/widgets/image.js';
import { ANA, BEN, CHO, team } from '../../fakes/toggl-data.js';
import { setUp } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';
import { parseXml, publish } from './publish.js';

const WIDGETS = ['total', 'people', 'entities', 'timeline', 'entity'];

test('no form of any widget holds an email address or the value of a filter', async (t) => {
  const users = team();
  users[0]!.name = '';
  users[1]!.name = 'ben@example.com';
  users[2]!.name = 'Cho <cho@example.com>';
  const { api, toggl } = await setUp(t, { toggl: { users } });
  for (const user of [ANA, BEN, CHO]) {
    toggl.add({ user, start: '2026-10-06', projectId: 2001, description: 'Call dee@example.com #4 [Scrum] [Bug]' });
    toggl.add({ user, start: '2026-10-06', projectId: 2001, description: 'Dentist' });
  }

  for (const widget of WIDGETS) {
    const entity = widget === 'entity' ? 'fibery:scrum/bug/4' : undefined;
    for (const more of [{ title: 'For eli@example.com' }, { user_id: 'ana@example.com' }]) {
      const embed = await publish(api, { widget, ...WEEK, client: 'Example Books', entity, ...more });
      const answers = [...(await embed.everyForm()), await api.get('/oembed', { url: embed.url })];
      for (const { status, text } of answers) {
        t.equal(status, 200);
        t.notMatch(text, /example\.com|Example Books|Dentist|scrum/i);
      }
    }
  }
  const { data } = await (await publish(api, { widget: 'people', ...WEEK })).json();
  t.strictSame(
    data.rows.map((row: any) => row.name),
    ['Unnamed person', 'Unnamed person', 'Cho <[hidden]>'],
  );
});

test('an address is hidden however it is written, and before the text is cut', async (t) => {
  for (const address of ['a@b', 'jörg@bücher.example', 'ana＠example.com', 'ana%40example.com', 'ana\0@example.com']) {
    t.equal(publicText(`Ask ${address}, then go`), 'Ask [hidden], then go');
  }
  t.notMatch(publicText(`${'x'.repeat(190)} someone.long@example.com`), 'some');
  t.equal(publicText('Move to react@18.2 with @team'), 'Move to react@18.2 with @team');
});

test('the data of a total holds the total and nothing finer', async (t) => {
  const { api, toggl } = await setUp(t);
  toggl.add({ start: '2026-10-06' });
  t.strictSame((await (await publish(api, { widget: 'total', period: 'last-week' })).json()).data, {
    widget: 'total',
    title: 'Time tracked',
    period: 'last-week',
    filtered: false,
    totals: { duration_seconds: 3600, duration_hours: 1 },
  });
});

test('no parameter changes what is shown', async (t) => {
  const { api, toggl, clock } = await setUp(t);
  toggl.add({ start: '2026-10-06' });
  toggl.add({ start: '2026-10-06', user: BEN });
  const embed = await publish(api, { widget: 'people', ...WEEK, user_id: ANA });
  const plain = await embed.everyForm();
  const spent = toggl.requests.length;
  // Past the life of a kept answer, so that these are made anew.
  clock.advance(120);
  const widened = await embed.everyForm({ user_id: BEN, period: 'last-year', widget: 'entities', theme: '</style>' });
  t.strictSame(
    widened.map(({ text }: any) => text),
    plain.map(({ text }: any) => text),
  );
  t.equal(toggl.requests.length, spent);
});

test('a token is in neither the database nor the log, and opens nothing else', async (t) => {
  const { api, env } = await setUp(t);
  const embed = await publish(api, { widget: 'total' });
  await embed.everyForm();
  await api.get('/oembed', { url: embed.url });
  await api.get(`${embed.path}/nothing`);
  api.app.access.createKey({ name: 'any', level: 'read' });
  t.equal((await embed.json()).status, 200, 'it needs no key');
  t.equal((await api.get('users', {}, { authorization: `Bearer ${embed.token}` })).status, 401);

  await api.close();
  t.match(api.logs.join(), '/embed/:token');
  t.notMatch(api.logs.join(), embed.token);
  t.notOk(readFileSync(env.HOURBRIDGE_DB!).includes(embed.token));
});

test('markup in names, titles and descriptions stays text', async (t) => {
  const markup = `"'><script>a</script><a href="javascript:a">]]>&x;\u0001\uFFFF`;
  const users = team();
  users[0]!.name = markup;
  const { api, toggl } = await setUp(t, { toggl: { users } });
  toggl.add({ start: '2026-10-06', description: `${markup} #4 [Scrum] [Bug]` });

  for (const widget of WIDGETS) {
    const embed = await publish(api, { widget, ...WEEK, title: markup, entity: 'fibery:scrum/bug/4' });
    const [page, image, , badge] = await embed.everyForm();
    t.match(page!.text, '&lt;script>a&lt;/script>');
    for (const html of [page!.text, embed.iframe]) t.notMatch(html, /<script|<a |href="javascript/);
    for (const svg of [image!, badge!]) {
      const { tags, attributes, text } = parseXml(svg.text);
      t.match(text, '<script>a</script><a href="javascript:a">]]>&x;');
      t.notOk(tags.has('script') || tags.has('a') || attributes.has('href'));
    }
  }
});

test('an image is well-formed XML whatever the text', async (t) => {
  const unit = fc.oneof(
    fc.constantFrom(']]>', '&', '<', '\uFFFE', '\uD83C', '\uDF89', '\0', '🎉', 'א'),
    fc.string({ unit: 'binary', maxLength: 3 }),
  );
  const images = fc.property(fc.string({ unit, maxLength: 150, size: 'max' }), (text) => {
    const view = { state: 'loading', title: publicText(text) ?? 'None' } as const;
    for (const svg of [renderImage(view, 'auto'), renderBadge(view)]) parseXml(svg.text);
  });
  t.doesNotThrow(() => fc.assert(images, { seed: 1, numRuns: 300 }));
});
