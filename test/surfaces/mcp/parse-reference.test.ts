import { test } from 'tap';
import { todoistTask } from '../../../src/core/entities.js';
import { replaceCandidates } from '../../../src/store/candidates.js';
import { setUp, startApp, type TestApp } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';
import { matchWholeLists } from '../../support/patterns.js';

const explain = async (api: TestApp, description: string, day?: string) =>
  (await api.post('tools/parse_reference', { description, day })).data;

test('it names the winning reference, and why each other one lost', async (t) => {
  const api = await startApp(t, {});
  t.strictSame(await explain(api, 'See #1 [Dev] [Bug] then #0456 [Scrum] [Task] [Moneyball] PR #9'), {
    matched_by: 'reference',
    entity: { key: 'fibery:scrum/task/456', system: 'fibery', database: 'Scrum', type: 'Task', id: '456', title: null },
    form: 'qualified',
    label: 'See #1 [Dev] [Bug] then',
    project: 'Moneyball',
    reason: 'It is the rightmost reference that has brackets or is a URL.',
    passed_over: [
      {
        kind: 'reference',
        text: '#1 [Dev] [Bug]',
        key: 'fibery:dev/bug/1',
        reason: 'A reference further to the right wins.',
      },
      { kind: 'reference', text: '#9', key: 'fibery:9', reason: 'A bare id loses to brackets or a URL.' },
    ],
  });
  t.match(await explain(api, 'PR #9'), { form: 'bare', entity: { key: /^fibery:9$/ } });
  t.match(await explain(api, ' Lunch '), { matched_by: null, entity: null, label: 'Lunch', reason: /Nothing links/ });
});

test('it names the setting that keeps a bare id from counting', async (t) => {
  const api = await startApp(t, { HOURBRIDGE_BARE_IDS: 'false' });
  matchWholeLists(t, await explain(api, 'PR #9'), { entity: null, passed_over: [{ reason: /HOURBRIDGE_BARE_IDS/ }] });
});

test('on rules and titles it agrees with the reports, and neither stores nor fetches anything', async (t) => {
  const { api, toggl } = await setUp(t);
  const { db } = api.app;
  const task = (id: string, title: string, closedDay: string | null = null) => ({
    entity: todoistTask(id),
    title,
    openedDay: null,
    closedDay,
  });
  replaceCandidates(db, 'todoist', [
    task('A', 'Send invoice'),
    task('B', 'Call the bank'),
    task('C', 'Call the bank', '2026-10-03'),
    task('D', 'Plan the sprint'),
  ]);
  const cases = [
    ['send  INVOICE', '2026-10-05', { matched_by: 'title', entity: { title: 'Send invoice' } }],
    [
      'Call the bank',
      '2026-10-06',
      { matched_by: null, passed_over: [{ reason: /2 entities/ }, { key: 'todoist:C' }] },
    ],
    ['Call the bank', '2026-10-07', { entity: { key: 'todoist:B' }, passed_over: [{ reason: /was not open/ }] }],
    ['Plan the sprint', '2026-10-08', { matched_by: 'rule', passed_over: [{ reason: 'A rule beats a title.' }] }],
    ['Plan #5', '2026-10-09', { matched_by: 'reference', passed_over: [{ reason: 'A reference beats a rule.' }] }],
  ] as const;

  for (const [description, day] of cases) toggl.add({ start: day, description });
  await api.post('links', { pattern: 'plan *', entity: 'fibery:dev/epic/1' });

  const [revision, spent] = [db.revision(), toggl.requests.length];
  const said = [];
  for (const [description, day, expected] of cases) {
    const data = await explain(api, description, day);
    matchWholeLists(t, data, expected, `${description} on ${day}`);
    said.push([data.matched_by, data.entity?.key]);
  }
  t.equal(db.revision(), revision);
  t.equal(toggl.requests.length, spent);
  const { entries } = (await api.get('entries', WEEK)).data;
  t.strictSame(
    said,
    entries.map((entry: any) => [entry.matched_by, entry.entity?.key]),
  );
});
