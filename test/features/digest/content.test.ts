import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'tap';
import { bearer, ADMIN_KEY } from '../access/visitor.js';
import { ANA, BEN, CHO, MEMBER_TOKEN, randomEntries, team } from '../../fakes/toggl-data.js';
import { startApp } from '../../support/app.js';
import { testClock, WEEK } from '../../support/clock.js';
import { matchWholeLists } from '../../support/patterns.js';
import { hasWholeLists } from '../../support/patterns.js';
import { LEAD, send, setUpDigest } from './set-up.js';

const HOUR = 3600;
const hoursIn = (seconds: number) =>
  (Math.round(seconds / 36) / 100).toLocaleString('en-US', { minimumFractionDigits: 2 });

test('every channel carries the figures of reports/summary, and both weeks come in one read', async (t) => {
  const { api, toggl, smtp, slack, fibery, folder } = await setUpDigest(t, ['mail', 'slack', 'file', 'entity']);
  toggl.addAll(randomEntries(toggl.users, { from: '2026-09-26', days: 17, perDay: 4 }));
  t.strictSame(await send(api), { file: 'sent', slack: 'sent', [LEAD]: 'sent', fibery: 'sent' });
  t.equal(toggl.reportRequests().length, 1);

  const { data: digest } = await api.get('digest');
  const summary = async (query: object) => (await api.get('reports/summary', { ...WEEK, limit: 1000, ...query })).data;
  const people = await summary({ group_by: 'user' });
  t.has(digest, { period: '2026-W41', totals: people.totals });
  t.equal(digest.totals.duration_seconds, toggl.secondsBetween('2026-10-05', '2026-10-11'));
  t.equal(digest.previous.duration_seconds, toggl.secondsBetween('2026-09-28', '2026-10-04'));
  t.equal(digest.totals.matched_seconds, (await summary({ matched: true })).totals.duration_seconds);
  const pairs = (rows: any[], nameOf: (row: any) => string) => rows.map((row) => [nameOf(row), row.duration_seconds]);
  t.strictSame(
    pairs(digest.people, ({ user }) => user.id),
    pairs(people.rows, ({ user }) => user.id),
  );
  const roots = await summary({ group_by: 'root', matched: true, limit: 10 });
  t.strictSame(
    pairs(digest.entities, ({ key }) => key),
    pairs(roots.rows, ({ root }) => root.key),
  );

  const mail = smtp.mails[0]!;
  const texts = {
    html: mail.html as string,
    text: mail.text!,
    slack: slack.text(),
    file: readFileSync(join(folder, 'digest-2026-W41.md'), 'utf8'),
    fibery: fibery.valueOf(fibery.all('Reports/Digest')[0]!, 'Description'),
  };
  const figures = [people.totals, ...people.rows].map((row) => hoursIn(row.duration_seconds));
  for (const [name, text] of Object.entries(texts)) {
    t.strictSame(
      figures.filter((figure) => !text.includes(figure)),
      [],
      name,
    );
  }
  t.match(mail.subject, `Where the week went, 5 – 11 Oct 2026: ${figures[0]} h`);
  t.notMatch(texts.html, /<(script|svg|img)/);
  t.equal(mail.attachments[0]!.filename, 'digest-2026-W41.csv');
  t.equal(mail.attachments[0]!.content.toString(), (await api.get('reports/summary', { ...WEEK, format: 'csv' })).text);
});

test('work rolls up to its parents, and the Fibery entity mentions it live', async (t) => {
  const { api, toggl, fibery } = await setUpDigest(t, ['entity'], { env: { FIBERY_PARENT_FIELDS: 'Story' } });
  const Story = fibery.add('Scrum/Story', { title: 'Checkout' });
  const task = fibery.add('Scrum/Task', { title: 'Design', Story });
  const bug = fibery.add('Scrum/Bug', { state: 'Open' });
  fibery.edit(bug, { state: 'Done' }, { at: '2026-10-07T10:00:00Z' });
  toggl.add({ start: '2026-10-06', seconds: 2 * HOUR, description: '#1 [Scrum] [Task]' });
  toggl.add({ start: '2026-10-06', seconds: HOUR, description: '#1 [Scrum] [Story]' });

  matchWholeLists(t, (await api.get('digest')).data.entities, [
    { name: 'Checkout', url: /Scrum\/Story\/1$/, duration_hours: 3, includes: [{ name: 'Design', duration_hours: 2 }] },
  ]);
  await send(api);
  const text = fibery.valueOf(fibery.all('Reports/Digest')[0]!, 'Description');
  for (const { database, uuid } of [Story, task, bug])
    t.match(text, `[[#^${fibery.schema.type(database)!.id}/${uuid}]]`);
});

test('changes are read to the end of short history pages, and by local day', async (t) => {
  const { api, toggl, fibery } = await setUpDigest(t, ['fibery'], { fibery: { historyScan: 2 } });
  const task = (title: string, ...steps: [state: string, at: string][]) => {
    const entity = fibery.add('Scrum/Task', { title, state: 'Open' }, { at: '2026-09-01T00:00:00Z' });
    for (const [state, at] of steps) fibery.edit(entity, { state }, { at });
    return entity;
  };
  task('Shipped', ['Review', '2026-10-04T22:30:00Z'], ['Done', '2026-10-08T10:00:00Z']);
  task('Started', ['Doing', '2026-10-11T21:30:00Z']);
  task('Too early', ['Done', '2026-10-04T21:30:00Z']);
  task('Too late', ['Done', '2026-10-11T22:30:00Z']);
  task('There and back', ['Doing', '2026-10-06T10:00:00Z'], ['Open', '2026-10-07T10:00:00Z']);
  fibery.remove(task('Deleted', ['Done', '2026-10-06T10:00:00Z']));
  for (let count = 0; count < 6; count++) task('Untouched');
  for (const start of ['2026-09-29', '2026-10-06']) toggl.add({ start, description: '#1 [Scrum] [Task]' });

  const { changes } = (await api.get('digest')).data;
  t.match(changes, { finished: 1, moved: 1, hours_since: '2026-09-29' });
  t.strictSame(
    changes.items.map(({ name, finished, from, to, duration_hours }: any) => [
      name,
      finished,
      from,
      to,
      duration_hours,
    ]),
    [
      ['Shipped', true, 'Open', 'Done', 2],
      ['Started', false, 'Open', 'Doing', 0],
    ],
  );
  const asked = fibery.requests.length;
  t.match((await api.get('digest', { format: 'md' })).text, /Shipped.*2\.00 h.*hours tracked since 29 Sept? 2026/s);
  t.equal(fibery.requests.length, asked, 'a second look asks Fibery nothing');
});

test('work that an automation or an integration finished is listed', async (t) => {
  const { api, fibery } = await setUpDigest(t, ['fibery']);
  fibery.schema.addDatabase('Tracker/Issue', { workflow: true, meta: { 'sync/source': { appName: 'Tracker' } } });
  for (const [database, automatic] of [
    ['Scrum/Task', 'automations'],
    ['Tracker/Issue', 'integrations'],
  ] as const) {
    const entity = fibery.add(database, { title: `By ${automatic}`, state: 'Open' }, { at: '2026-09-01' });
    fibery.edit(entity, { state: 'Done' }, { at: '2026-10-09T10:00:00Z', automatic });
  }
  hasWholeLists(t, (await api.get('digest')).data.changes, {
    finished: 2,
    items: [{ name: 'By automations' }, { name: 'By integrations' }],
  });
});

test('completed Todoist tasks are listed with their hours, and those with none are only counted', async (t) => {
  const { api, toggl, todoist } = await setUpDigest(t, ['todoist']);
  const { id } = todoist.addTask({ content: 'Send the invoice', completed: '2026-10-07T10:00:00Z' });
  todoist.addTask({ content: 'See the dentist', completed: '2026-10-07T10:00:00Z' });
  todoist.addTask({ content: 'Older', completed: '2026-10-01T10:00:00Z' });
  toggl.add({ start: '2026-10-06', description: `#${id} [Todoist]` });
  const { text } = await api.get('digest', { format: 'md' });
  t.match(text, /## Finished\n\n- \[Send the invoice\]\(\S+\) · \*\*1\.00 h\*\*\n\nAnd 1 more\./);
  t.notMatch(text, /dentist|Older/);
});

test('a service that is not set up is left out, and one that fails or hides its history says so', async (t) => {
  const { api, toggl, fibery, todoist, smtp, restart } = await setUpDigest(t, ['mail'], {
    fibery: { historyFrom: '2026-10-08' },
  });
  toggl.add({ start: '2026-10-06' });
  t.equal((await api.get('digest')).data.changes, null);
  todoist.intercept(() => ({ status: 503 }));
  t.strictSame(await send(await restart({ ...fibery.env, ...todoist.env })), { [LEAD]: 'sent' });
  t.match(smtp.mails[0]!.text, /Fibery did not give its whole history.*Changes in Todoist are missing.*HTTP 503/s);
});

test('only active members can have tracked nothing, and a token that sees part of the team says so instead', async (t) => {
  const { api, toggl, smtp, restart, clock } = await setUpDigest(t, ['mail'], { env: { DIGEST_PERSONAL: 'true' } });
  toggl.add({ user: BEN, start: '2026-10-06' });
  t.strictSame(
    (await api.get('digest')).data.tracked_nothing.map(({ id }: any) => +id),
    [ANA, CHO],
  );

  clock.advance(2 * HOUR);
  const limited = await restart({ TOGGL_API_TOKEN: MEMBER_TOKEN });
  t.strictSame(await send(limited), { [LEAD]: 'sent', 'ben@example.com': 'sent' });
  t.match(smtp.to(LEAD)[0]!.html, "other people's time may be missing");
  t.notMatch(smtp.to(LEAD)[0]!.text, /tracked nothing/i);
});

test("a person's own mail and a one-person key hold nothing of anybody else", async (t) => {
  const env = { DIGEST_PERSONAL: 'true', HOURBRIDGE_API_KEY: ADMIN_KEY };
  const { api, toggl, fibery, smtp } = await setUpDigest(t, ['mail', 'fibery'], { env });
  for (const title of ['Shared', 'Only hers']) {
    const task = fibery.add('Scrum/Task', { title, state: 'Open', assignees: ['Ana', 'Cho'] });
    fibery.edit(task, { state: 'Done' }, { at: '2026-10-09T10:00:00Z' });
  }
  toggl.add({ user: BEN, start: '2026-10-06', seconds: HOUR, description: '#1 [Scrum] [Task]' });
  for (const description of ['#1 [Scrum] [Task]', '#2 [Scrum] [Task]', 'Her secret']) {
    for (const start of ['2026-09-29', '2026-10-06']) toggl.add({ user: ANA, start, seconds: 13 * HOUR, description });
  }
  await api.post('digest/send', {}, bearer(ADMIN_KEY));
  t.strictSame(smtp.recipients(), [LEAD, 'ana@example.com', 'ben@example.com', 'cho@example.com']);

  const { data: made } = await api.post('keys', { name: 'ben', level: 'read', user_id: BEN }, bearer(ADMIN_KEY));
  const asBen = (path: string, query = {}) => api.get(path, query, bearer(made.key));
  const mail = smtp.to('ben@example.com')[0]!;
  const own = [mail.text!, mail.html as string, mail.attachments[0]!.content.toString()];
  for (const text of [...own, (await asBen('digest')).text, (await asBen('/digest')).text]) {
    t.match(text, 'Shared');
    t.notMatch(text, /\bAna\b|ana@|\bCho\b|cho@|lead@|Only hers|Her secret|\b(13|14|27|39|40)\.00/);
  }
  t.match(mail.subject, 'Where your week went, 5 – 11 Oct 2026: 1.00 h');
  matchWholeLists(t, (await asBen('digest')).data, {
    previous: { duration_seconds: 0 },
    changes: { items: [{ duration_hours: 1 }] },
  });
  t.equal((await asBen('digest', { user_id: ANA })).status, 403);
  t.equal((await asBen('digest/deliveries')).status, 403);
  t.notMatch((await asBen('status')).text, '@example.com');
});

test("users' text stays text in every channel", async (t) => {
  const nasty = '<!channel> @here <https://evil.example|a> [b](https://evil.example) [[#^1/2]] <img src=x>';
  const users = team();
  users[0]!.name = '# Ana\r\nBcc: spy@example.com';
  users[1]!.email = 'ben@example.com\r\nBcc: spy@example.com';
  const { api, toggl, fibery, smtp, slack, folder } = await setUpDigest(t, ['mail', 'slack', 'file', 'entity'], {
    toggl: { users },
    env: { DIGEST_PERSONAL: 'true' },
  });
  fibery.add('Scrum/Task', { title: nasty });
  for (const description of ['#1 [Scrum] [Task]', nasty, nasty.slice(40), '=1+1 #9 [Scrum] [Task]']) {
    toggl.add({ start: '2026-10-06', description });
  }
  await send(api);

  t.strictSame(smtp.recipients(), [LEAD, 'ana@example.com', 'cho@example.com']);
  for (const { bcc, html } of smtp.mails) {
    t.notOk(bcc);
    t.notMatch(html, /<img|<!channel|href="https:\/\/evil/);
  }
  t.match(smtp.mails[0]!.attachments[0]!.content.toString(), "'=1+1");
  t.match(slack.text(), '&lt;!channel&gt; @here');
  t.strictSame(slack.pings(), []);
  t.strictSame(slack.links(), [`${fibery.url}/Scrum/Task/1`]);
  const file = readFileSync(join(folder, 'digest-2026-W41.md'), 'utf8');
  t.match(file, '- \\# Ana Bcc:');
  for (const text of [file, fibery.valueOf(fibery.all('Reports/Digest')[0]!, 'Description')]) {
    t.notMatch(text, /[^\\]\]\(https:\/\/evil|\[\[#\^1\/2|[^\\]</);
  }
  t.notMatch((await api.get('/digest')).text, /<img src=x|<!channel/);
});

test('for 200 people with very long titles it stays short, and what it leaves out is added up', async (t) => {
  const users = team(200).map((user) => ({ ...user, name: `${user.name} ${'&'.repeat(200)}` }));
  const { api, toggl, fibery, smtp, slack } = await setUpDigest(t, ['mail', 'slack', 'fibery'], { toggl: { users } });
  for (const [index, user] of users.slice(0, 150).entries()) {
    const task = fibery.add('Scrum/Task', { title: '<&>'.repeat(300), state: 'Open' });
    fibery.edit(task, { state: index % 2 ? 'Done' : '&'.repeat(99) }, { at: '2026-10-05T10:00:00Z' });
    toggl.add({ user: user.id, start: '2026-10-06', seconds: 13 * HOUR, description: `#${task.id} [Scrum] [Task]` });
    toggl.add({ user: user.id, start: '2026-10-06', description: `${index} ${'&'.repeat(2000)}` });
  }
  t.strictSame(await send(api), { slack: 'sent', [LEAD]: 'sent' });
  const { html, text } = smtp.mails[0]!;
  t.ok(Buffer.byteLength(html as string) < 100_000, 'Gmail cuts a mail off at 102 kB');
  t.match(text, /And 140 more people, with 1,960\.00 h.*and 36 more\./s);
  t.match(slack.text(), /And \d+ more people/);

  const { body, text: answer } = await api.post('tools/get_digest');
  t.match(body, { data: { totals: { duration_hours: 2100, people: 150 } }, metadata: { truncated: true } });
  t.ok(answer.length < api.app.settings.HOURBRIDGE_TOOL_RESULT_CHARS);
});

test('an empty week is said in a sentence', async (t) => {
  const { api, toggl, smtp } = await setUpDigest(t, ['mail', 'slack']);
  toggl.add({ start: '2026-09-29' });
  t.strictSame(await send(api), { slack: 'sent', [LEAD]: 'sent' });
  t.equal(
    smtp.mails[0]!.text!.trim(),
    'Where the week went\nWeek 41 · 5 – 11 Oct 2026\n\nNo time was tracked, against 1.00 h in the week before.',
  );
  t.strictSame(smtp.mails[0]!.attachments, []);
});

test('a running period ends today, its finished days are compared with as many, and a future one is refused', async (t) => {
  const { api } = await setUpDigest(t, [], { now: '2026-10-15T08:00:00Z' });
  t.has((await api.get('digest', { period: 'this-week' })).data, {
    start_date: '2026-10-12',
    end_date: '2026-10-15',
    previous: { start_date: '2026-10-05', end_date: '2026-10-07' },
    finished_days: { start_date: '2026-10-12', end_date: '2026-10-14' },
  });
  t.has((await api.get('digest', { period: 'last-month' })).data, {
    period: '2026-09',
    previous: { end_date: '2026-08-31' },
  });
  t.equal((await api.get('digest', { period: '2026-W43' })).error.code, 'INVALID_DATE_RANGE');
});

test('the demo has a full digest, schedules nothing and refuses to send', async (t) => {
  const api = await startApp(t, { DIGEST_DIR: 'never-written' }, { demo: true, clock: testClock() });
  const sections = /invented team.*Top work.*People.*Finished.*Needs attention/s;
  t.match((await api.get('digest', { format: 'md' })).text, sections);
  const { text: page } = await api.get('/digest');
  t.match(page, /Top work.*Finished.*Needs attention.*People.*never sent/s);
  const download = /href="([^"]*format=html)"/.exec(page)![1]!.replaceAll('&amp;', '&');
  t.match((await api.request({ url: download })).text, sections);
  t.strictSame([api.app.jobs, (await api.get('status')).data.digest], [[], null]);
  t.match((await api.post('digest/send')).error.message, 'lasting database');
});

test('the hours that finished work took include children that were worked on before both weeks', async (t) => {
  const api = await startApp(t, {}, { demo: true, clock: testClock('2026-12-14T08:00:00Z') });
  const { changes } = (await api.get('digest')).data;
  const { key, duration_seconds: seconds } = changes.items.find((item: any) => item.key.includes('/feature/'));
  const { data } = await api.get(`entities/${key}`, { start_date: changes.hours_since, end_date: '2026-12-13' });
  t.equal(seconds, data.totals_with_descendants.duration_seconds);
});
