import { test } from 'tap';
import { foldTitle, globMatcher } from '../../../src/core/text.js';
import { setUp, startApp, type TestApp } from '../../support/app.js';
import { testClock, WEEK } from '../../support/clock.js';
import { matchWholeLists } from '../../support/patterns.js';

async function links(api: TestApp, query: object = WEEK) {
  const { entries } = (await api.get('entries', { ...query, limit: 10_000 })).data;
  return Object.fromEntries(
    entries.map((entry: any) => [entry.description, entry.entity && `${entry.matched_by} ${entry.entity.key}`]),
  );
}

test('a rule links past and future entries at no request beyond the history, loses to a reference, and can be removed', async (t) => {
  const { api, toggl, clock } = await setUp(t);
  toggl.addAll(
    ['Support  ROTA', 'Support call', 'Support #9 [Ops] [Task]', 'Lunch'].map((description) => ({
      start: '2026-10-05',
      description,
    })),
  );
  await api.post('sync', { period: 'all-time' });
  const spent = toggl.requests.length;

  const exact = await api.post('links', { pattern: 'support rota', entity: '#2 [Ops] [Task]' });
  await api.post('links', { pattern: 'Support*', entity: 'fibery:ops/task/1' });
  t.strictSame(await links(api), {
    'Support  ROTA': 'rule fibery:ops/task/2',
    'Support call': 'rule fibery:ops/task/1',
    'Support #9 [Ops] [Task]': 'reference fibery:ops/task/9',
    Lunch: null,
  });
  await api.delete(`links/${exact.data.id}`);
  t.equal((await links(api))['Support  ROTA'], 'rule fibery:ops/task/1');
  t.equal(toggl.requests.length, spent);

  toggl.add({ start: '2026-10-06', description: 'Support chat' });
  clock.advance(3600);
  t.equal((await links(api))['Support chat'], 'rule fibery:ops/task/1');
});

test('a rule with the same pattern is replaced, and bad rules are refused', async (t) => {
  const { api } = await setUp(t);
  await api.post('links', { pattern: 'Why?', entity: 'fibery:ops/task/1', exact: true });
  await api.post('links', { pattern: 'why?', entity: 'fibery:ops/task/2', exact: true });
  t.match(
    (await api.get('links')).data.map((rule: any) => [rule.kind, rule.entity.key]).join(),
    /^exact,fibery:ops\/task\/2$/,
  );

  t.match((await api.post('links', { pattern: ' ', entity: 'fibery:ops/task/1' })).error, { code: 'INVALID_PARAMS' });
  t.match((await api.delete('links/99')).error, { code: 'NOT_FOUND' });
});

test('a rule beats a title, and the title is back when the rule goes', async (t) => {
  const api = await startApp(t, {}, { demo: true, clock: testClock() });
  const before = await links(api);
  const [description, link] = Object.entries(before).find(([, how]) => String(how).startsWith('title '))!;
  const rule = await api.post('links', { pattern: description, entity: 'fibery:ops/task/1' });
  matchWholeLists(t, rule.metadata.warnings, [/will not be kept/, /was not found/]);
  t.equal((await links(api))[description], 'rule fibery:ops/task/1');
  await api.delete(`links/${rule.data.id}`);
  t.equal((await links(api))[description], link);
});

test('globs match whole descriptions, and a hostile one ends', async (t) => {
  const cases = { 'a*c': true, 'A?C': true, '*': true, ab: false, 'a.c': false, '*b': false, 'abc?': false };
  for (const [glob, matches] of Object.entries(cases)) t.equal(globMatcher(glob)('abc'), matches, glob);
  t.equal(globMatcher(`${'*a'.repeat(200)}b`)('a'.repeat(3000)), false);
});

test('titles compare apart from case, spacing and Markdown', async (t) => {
  for (const title of [
    '**Send**  the _invoice_',
    '* Send the [invoice](https://example.com/a)',
    '## send `the` ~~INVOICE~~ ',
  ]) {
    t.equal(foldTitle(title), 'send the invoice', title);
  }
  t.not(foldTitle('user_id'), foldTitle('userid'));
});
