import { test } from 'tap';
import { createEmbed } from '../../../src/features/embeds/operations/create-embed.js';
import { listEmbeds } from '../../../src/features/embeds/operations/list-embeds.js';
import { revokeEmbed } from '../../../src/features/embeds/operations/revoke-embed.js';
import { contextFor, execute } from '../../../src/surfaces/operations/operation.js';
import { setUp } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';
import { matchWholeLists } from '../../support/patterns.js';

const AS_ADMIN = { authorization: 'Bearer an-invented-admin-key' };
const WITH_KEY = { HOURBRIDGE_API_KEY: 'an-invented-admin-key' };

test('an embed is created, listed without its address, and revoked', async (t) => {
  const { api, toggl } = await setUp(t, { env: { ...WITH_KEY, HOURBRIDGE_PUBLIC_URL: 'https://example.com/hours/' } });
  toggl.add({ start: '2026-10-12', tagIds: [31] });
  const input = { widget: 'people', title: 'Ours & "theirs"', tag: 'design', expires_in_days: 2 };
  const { data, metadata } = await api.post('embeds', input, AS_ADMIN);

  t.match(data.url, /^https:\/\/example\.com\/hours\/embed\/[\da-f]{40}$/);
  t.match(data.iframe, `<iframe src="${data.url}" title="Ours &#38; &#34;theirs&#34;"`);
  t.has(data, { image_url: `${data.url}.svg`, data_url: `${data.url}.json`, badge_url: `${data.url}/badge.svg` });
  t.strictSame(metadata.warnings, []);
  t.strictSame((await api.get('embeds', {}, AS_ADMIN)).data, [
    {
      id: data.id,
      widget: 'people',
      title: input.title,
      limit: 12,
      query: { period: 'this-week', tag: 'design' },
      created_at: '2026-10-12T08:00:00Z',
      expires_at: '2026-10-14T08:00:00Z',
      expired: false,
    },
  ]);

  t.equal((await api.delete(`embeds/${data.id}`, AS_ADMIN)).status, 200);
  t.equal((await api.delete(`embeds/${data.id}`, AS_ADMIN)).error.code, 'NOT_FOUND');
  t.not((await api.post('embeds', input, AS_ADMIN)).data.id, data.id, 'an id is never used again');
});

test('creation says so when nobody else can reach the server', async (t) => {
  const { api } = await setUp(t);
  matchWholeLists(t, (await api.post('embeds', { widget: 'total' })).metadata.warnings, [/no key.*this machine only/]);
});

test('a faulty query is refused with its cause, and nothing is kept', async (t) => {
  const { api } = await setUp(t);
  for (const [input, code, message] of [
    [{ widget: 'pie' }, 'INVALID_PARAMS', /total, people, entities, timeline, entity/],
    [{ period: 'someday' }, 'INVALID_PARAMS', /not a period/],
    [{ end_date: '2026-10-05' }, 'INVALID_DATE_RANGE', /needs start_date/],
    [{ user_id: 'nobody@example.com' }, 'USER_NOT_FOUND', /nobody@example.com/],
    [{ projekt: 'Apollo' }, 'INVALID_PARAMS', /projekt/],
    [{ limit: 5 }, 'INVALID_PARAMS', /people and entities/],
    [{ title: '  ' }, 'INVALID_PARAMS', /title/],
    [{ widget: 'entity' }, 'INVALID_PARAMS', /needs entity/],
    [{ widget: 'entity', entity: '#9', include_descendants: false }, 'INVALID_PARAMS', /descendants/],
    [{ widget: 'entity', entity: 'fibery:scrum/task/9', ...WEEK }, 'NOT_FOUND', /scrum\/task\/9/],
    [{ expires_at: '2026-10-11' }, 'INVALID_PARAMS', /in the past/],
    [{ expires_at: '2027-02-30' }, 'INVALID_DATE_FORMAT', /expires_at/],
    [{ expires_at: '2027-02-03T10:00:00' }, 'INVALID_DATE_FORMAT', /with its zone/],
    [{ expires_at: '2027-01-01', expires_in_days: 3 }, 'INVALID_PARAMS', /not both/],
  ] as const) {
    t.match((await api.post('embeds', { widget: 'total', ...input })).error, { code, message }, JSON.stringify(input));
  }
  t.strictSame((await api.get('embeds')).data, []);
});

test("an expiry given as a day lasts to that day's end in the team's zone", async (t) => {
  const { api } = await setUp(t, { env: { HOURBRIDGE_TIMEZONE: 'Pacific/Auckland' } });
  const expiry = async (day: string) =>
    (await api.post('embeds', { widget: 'total', expires_at: day })).data.expires_at;
  t.equal(await expiry('2026-10-12'), '2026-10-12T11:00:00Z');
  t.equal(await expiry('2027-04-03'), '2027-04-03T11:00:00Z', 'on the eve of a clock change too');
});

test('read keys and one-person keys can neither publish, list nor revoke', async (t) => {
  const { api } = await setUp(t);
  for (const caller of [{ level: 'read' }, { level: 'admin', person: 'ana@example.com' }] as const) {
    const context = contextFor(api.app, { ...caller, seesMoney: false });
    await t.rejects(execute(createEmbed, { widget: 'total' }, context), { code: 'FORBIDDEN' });
    await t.rejects(execute(listEmbeds, {}, context), { code: 'FORBIDDEN' });
    await t.rejects(execute(revokeEmbed, { id: '1' }, context), { code: 'FORBIDDEN' });
  }
});
