import { test } from 'tap';
import { metaSlot } from '../../../src/store/meta.js';
import { contents, setUpTools } from './set-up.js';

test('a query with a project gives full pages, however few of its tasks are in that project', async (t) => {
  const { tasks, todoist } = await setUpTools(t, { maxPageSize: 20 });
  const project_id = todoist.addProject('Shop').id;
  for (let count = 0; count < 60; count++) todoist.addTask({ due: 'today' });
  const [a, , , d] = ['A', 'B', 'C', 'D', 'E'].map((content) => todoist.addTask({ content, due: 'today', project_id }));
  const list = (more: object) => tasks('list', { query: 'today', project_id, ...more });

  const first = await list({ limit: 3 });
  todoist.completeTask(a!.id);
  const second = await list({ limit: 3, cursor: first.data.next_cursor });
  t.strictSame([contents(first), contents(second), second.data.next_cursor], [['A', 'B', 'C'], ['D', 'E'], null]);
  todoist.completeTask(d!.id);
  t.match((await list({ cursor: first.data.next_cursor })).error.message, /Start again/);
});

test('a query of several lists works wherever a query does', async (t) => {
  const { tasks, todoist, call } = await setUpTools(t);
  for (const priority of [4, 3, 2]) {
    todoist.addTask({ content: `Open ${priority}`, priority });
    todoist.addTask({ content: `Done ${priority}`, priority, completed: '2026-10-10' });
  }
  const query = 'p1, p2,';
  for (const answer of [
    await tasks('list', { query }),
    await tasks('next', { query }),
    await call('find_tasks', { filter: query }),
  ]) {
    t.strictSame(contents(answer), ['Open 4', 'Open 3']);
  }
  t.strictSame(contents(await tasks('list_completed', { query })), ['Done 4', 'Done 3']);
});

test("a query is read in the owner's language, and failing that in English", async (t) => {
  const { api, tasks, todoist } = await setUpTools(t, { lang: 'de' });
  todoist.addTask({ content: 'Open', due: 'today' });
  todoist.addTask({ content: 'Done', due: 'today', completed: '2026-10-10' });
  for (const query of ['heute', 'today']) {
    t.strictSame(contents(await tasks('list', { query })), ['Open']);
    t.strictSame(contents(await tasks('list_completed', { query })), ['Done']);
  }
  t.match((await tasks('list', { query: 'gibberish' })).error.message, /search query/);

  const state = metaSlot<any>(api.app.db, 'todoist');
  state.set({ ...state.get(), owner: { ...state.get().owner, lang: undefined } });
  t.strictSame(contents(await tasks('list', { query: 'heute' })), ['Open'], 'with an owner stored without a language');
});
