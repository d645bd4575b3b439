import Sqlite from 'better-sqlite3';
import { test } from 'tap';
import { commentFor } from '../../../src/features/writeback/todoist/comment.js';
import { fakeTodoist, isWrite } from '../../fakes/todoist.js';
import { COLLEAGUE, OWNER } from '../../fakes/todoist-data.js';
import { BEN } from '../../fakes/toggl-data.js';
import { fakeToggl, startApp, togglEnv, type TestApp } from '../../support/app.js';
import { launch, run } from '../../support/executable.js';
import { referenceTo, setUpTodoist } from '../../engine/catalog/todoist/set-up.js';
import { hasWholeLists } from '../../support/patterns.js';

const ON = { HOURBRIDGE_ALLOW_WRITES: 'true', HOURBRIDGE_HISTORY_START: '2026-09-01' };
const apply = async (api: TestApp) =>
  (await api.post('writeback', { apply: true })).data.changes.map(({ status }: any) => status);

async function setUpTask(t: Parameters<typeof setUpTodoist>[0]) {
  const world = await setUpTodoist(t, { env: ON });
  const task = world.todoist.addTask({ content: 'Send the invoice' });
  const entry = world.toggl.add({ start: '2026-10-06', seconds: 5400, description: referenceTo(task) });
  return {
    ...world,
    task,
    entry,
    comments: () => world.todoist.commentsOn(task.id).map(({ content }) => content as string),
  };
}

test('a task gets one comment with each share, updated in place down to zero, and nothing else is touched', async (t) => {
  const { api, toggl, todoist, clock, task, entry, comments } = await setUpTask(t);
  const byTitle = toggl.add({ start: '2026-10-07', seconds: 1800, description: 'send the invoice', user: BEN });
  todoist.addComment(task.id, 'Tracked time is in Toggl.');
  t.strictSame(await apply(api), ['written']);
  t.strictSame(comments(), [
    'Tracked time is in Toggl.',
    '**Tracked time: 2.00 h**\n- Ana Example: 1.50 h (75%)\n- Ben Example: 0.50 h (25%)\n\nFrom Toggl, since 2026-09-01. Kept up to date by hourbridge.',
  ]);

  const spent = todoist.requests.length;
  t.strictSame([await apply(api), todoist.requests.length], [[], spent]);

  for (const { id } of [entry, byTitle]) toggl.remove(id);
  clock.advance(3600);
  t.strictSame(await apply(api), ['written']);
  t.match(comments().join('|'), /^Tracked time is in Toggl\.\|\*\*Tracked time: 0\.00 h\*\*\n\n[^|]*$/);
  t.strictSame(
    todoist.commands().map(({ type }) => type),
    ['note_add', 'note_update'],
  );
});

test('a lost reply, a second process and a new database never yield a second comment', async (t) => {
  const { api, toggl, todoist, clock, env, comments } = await setUpTask(t);
  todoist.loseNextReply();
  const other = await startApp(t, env, { clock });
  t.strictSame((await Promise.all([apply(api), apply(other)])).flat(), ['written']);
  t.strictSame(await apply(await startApp(t, togglEnv(t, toggl, { ...todoist.env, ...ON }), { clock })), []);
  t.equal(comments().length, 1);
});

test('an add that takes effect only after the next run has looked is not repeated', async (t) => {
  const { api, toggl, todoist, clock, entry, comments } = await setUpTask(t);
  let delayed: (() => unknown) | undefined;
  todoist.intercept((request, proceed) => (isWrite(request) ? ((delayed ??= proceed), { fault: 'drop' }) : proceed()));
  t.strictSame(await apply(api), ['failed']);

  toggl.edit(entry.id, { seconds: 7200 });
  clock.advance(3600);
  todoist.intercept(async (request, proceed) => {
    if (isWrite(request)) await delayed!();
    return proceed();
  });
  t.strictSame(await apply(api), ['written']);
  t.match(comments().join('|'), /^\*\*Tracked time: 2\.00 h[^|]*$/);
});

test('a deleted comment comes back with the next change, and a deleted task stops no other', async (t) => {
  const { api, toggl, todoist, clock, task, entry, comments } = await setUpTask(t);
  const doomed = todoist.addTask({ content: 'Doomed' });
  toggl.add({ start: '2026-10-06', seconds: 9000, description: referenceTo(doomed) });
  await api.post('writeback');
  todoist.deleteTask(doomed.id);
  t.match((await apply(api)).join(), /^(skipped|failed),written$/);

  todoist.deleteComment(todoist.commentsOn(task.id)[0]!.id);
  toggl.edit(entry.id, { seconds: 3600 });
  clock.advance(3600);
  t.strictSame(await apply(api), ['written', 'skipped']);
  t.match(comments().join('|'), /^\*\*Tracked time: 1\.00 h[^|]*$/);
});

test("the comment carries on the last comment's people, and an update names nobody", async (t) => {
  const { api, toggl, todoist, clock, task, entry } = await setUpTask(t);
  const posted = (day: string) => ({ posted_at: `2026-10-${day}T09:00:00Z`, posted_uid: COLLEAGUE.id });
  todoist.addComment(task.id, 'Any news?', { ...posted('08'), uids_to_notify: [OWNER.id, '5550103'] });
  todoist.addComment(task.id, 'An earlier word', { ...posted('07'), uids_to_notify: ['5550104'] });
  await apply(api);
  toggl.edit(entry.id, { seconds: 7200 });
  clock.advance(3600);
  for (const input of [{}, { apply: true }]) {
    hasWholeLists(t, (await api.post('writeback', input)).data.changes, [
      { current_hours: 1.5, hours: 2, overwrites: false },
    ]);
  }
  t.strictSame(
    todoist.commands().map(({ type, args }) => [type, args.uids_to_notify]),
    [
      ['note_add', [COLLEAGUE.id, '5550103']],
      ['note_update', undefined],
    ],
  );
});

test("a first comment notifies nobody, and a colleague's copy of ours is not ours", async (t) => {
  const { api, toggl, todoist, task, comments } = await setUpTask(t);
  const alone = todoist.addTask({ content: 'Alone' });
  toggl.add({ start: '2026-10-06', description: referenceTo(alone) });
  const copy = commentFor({ seconds: 60, people: [] } as any, '2026-01-01');
  todoist.addComment(task.id, copy, { posted_uid: COLLEAGUE.id });
  t.strictSame(await apply(api), ['written', 'written']);
  t.match(comments(), { 0: copy, length: 2 });
  t.equal(todoist.commentsOn(alone.id)[0]!.uids_to_notify, null);
});

test('an outage ends the run without asking for each task, and the next run finishes it', async (t) => {
  const { api, toggl, todoist } = await setUpTask(t);
  for (let count = 0; count < 14; count++) {
    toggl.add({ start: '2026-10-06', description: referenceTo(todoist.addTask({ content: `Task ${count}` })) });
  }
  await api.post('writeback');
  const isComments = ({ path }: { path: string }) => path.endsWith('/comments');
  todoist.failNext({ status: 503 }, { times: Infinity, when: isComments });
  t.strictSame(await apply(api), Array(15).fill('failed'));
  t.equal(todoist.requests.filter(isComments).length, 4);
  todoist.intercept();
  t.strictSame(await apply(api), Array(15).fill('written'));
});

test('names stay text, and any number of them fit a comment', async (t) => {
  const people = Array.from({ length: 500 }, () => ({
    name: '[Pay here](https://example.com)\n# Example',
    seconds: 3600,
  }));
  const comment = commentFor({ seconds: 500 * 3600, people } as any, '2026-01-01');
  t.ok(comment.length <= 15_000);
  t.match(comment, '- \\[Pay here\\](https://example.com) # Example: 1.00 h');
  t.equal(
    [...comment.matchAll(/^- .*: ([\d.]+) h/gm)].reduce((sum, [, hours]) => sum + Number(hours), 0),
    500,
  );
});

test('after SIGKILL in mid-write the database is sound, and the next run finishes with one comment each', async (t) => {
  const [toggl, todoist] = [await fakeToggl(t), await fakeTodoist(t)];
  const tasks = Array.from({ length: 15 }, (_, index) => todoist.addTask({ content: `Task ${index}` }));
  for (const task of tasks) toggl.add({ start: '2026-10-06', description: referenceTo(task) });
  const env = togglEnv(t, toggl, { ...todoist.env, ...ON });

  t.match(await run(t, ['writeback', '--apply', '--dry-run'], env), {
    code: 0,
    stdout: /planned +todoist:.*15 planned, 0 unchanged\. Add --apply/s,
  });
  const victim = launch(t, ['writeback', '--apply'], env);
  todoist.intercept(async (request, proceed) => {
    const reply = await proceed();
    if (isWrite(request) && victim.child.kill('SIGKILL')) await victim.ended;
    return reply;
  });
  await victim.ended;
  todoist.intercept();

  const db = new Sqlite(env.HOURBRIDGE_DB);
  t.equal(db.pragma('integrity_check', { simple: true }), 'ok');
  db.close();
  t.match(await run(t, ['writeback', '--apply'], env), { code: 0, stdout: /5 written, 10 unchanged/ });
  t.strictSame(
    tasks.map(({ id }) => todoist.commentsOn(id).length),
    Array(15).fill(1),
  );
});

test('a comment that Todoist refuses fails with its reason, is not sent again in that run, and goes in the next', async (t) => {
  const { api, todoist, comments } = await setUpTask(t);
  todoist.intercept((request, proceed) => {
    if (!isWrite(request)) return proceed();
    const refusal = { error: 'Forbidden', error_tag: 'FORBIDDEN', error_code: 39, http_code: 403 };
    return { json: { sync_status: { [todoist.commands().at(-1).uuid]: refusal }, temp_id_mapping: {} } };
  });
  const [change] = (await api.post('writeback', { apply: true })).data.changes;
  t.match(change, { status: 'failed', reason: /Forbidden/ });
  t.strictSame([todoist.commands().length, comments()], [1, []]);

  todoist.intercept();
  t.strictSame([await apply(api), comments().length], [['written'], 1]);
});

test('a task whose comments cannot be read gets no comment, and stops no other', async (t) => {
  const { api, toggl, todoist, comments } = await setUpTask(t);
  const closed = todoist.addTask({ content: 'Not ours to read' });
  toggl.add({ start: '2026-10-06', seconds: 9000, description: referenceTo(closed) });
  todoist.failNext(
    { status: 403, json: { error_tag: 'FORBIDDEN' } },
    { when: ({ query }) => query.task_id === closed.id },
  );
  t.strictSame(await apply(api), ['failed', 'written']);
  t.strictSame([todoist.commentsOn(closed.id).length, comments().length], [0, 1]);
});
