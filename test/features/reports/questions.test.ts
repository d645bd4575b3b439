import { test } from 'tap';
import { groupBy, sumOf } from '../../../src/core/collections.js';
import { startApp } from '../../support/app.js';
import { testClock } from '../../support/clock.js';
import { connectTo } from '../../surfaces/mcp/clients.js';

const objectsOf = ({ table }: any): any[] =>
  table.rows.map((row: any[]) => Object.fromEntries(table.columns.map((name: string, at: number) => [name, row[at]])));
const secondsOf = (entries: any[]) => sumOf(entries, (entry) => entry.duration_seconds);
const secondsBy = (entries: any[], key: (entry: any) => unknown) =>
  new Map(Array.from(groupBy(entries, key), ([name, own]) => [name, secondsOf(own)]));
const mapOf = (rows: any[], key: string, value = 'seconds') =>
  new Map(rows.filter((row) => row[value] > 0).map((row) => [row[key], row[value]]));

test("a team lead's questions take one call each, and 35,000 characters in all", async (t) => {
  const api = await startApp(t, {}, { demo: true, clock: testClock('2026-11-12T12:00:00Z') });
  const { call } = await connectTo(t, api);
  let characters = 0;
  async function ask(tool: string, args: object) {
    const answer = await call(tool, { ...args, compact: true });
    characters += answer.size;
    t.strictSame([answer.error, answer.metadata.complete, answer.data.next_cursor], [null, true, null]);
    return { ...answer, rows: objectsOf(answer.data) };
  }

  // The right answers are worked out from the plain entries, and from each entity's own parent.
  const all = (await api.get('entries', { period: 'all-time', limit: 10_000 })).data.entries;
  const between = (start: string, end: string) => all.filter(({ day }: any) => day >= start && day <= end);
  const work = (await api.get('entities', { limit: 10_000 })).data.rows.map(({ entity }: any) => entity);
  const entityOf = (key: string) => work.find((entity: any) => entity.key === key);
  const rootOf = (key?: string): any => (key ? (rootOf(entityOf(key).parent?.key) ?? key) : null);
  const byRoot = (entries: any[]) => secondsBy(entries, ({ entity }) => rootOf(entity?.key));

  const weeks = await ask('get_time_report', { period: 'last-week', compare: 'previous', group_by: 'root' });
  t.same(mapOf(weeks.rows, 'root'), byRoot(between('2026-11-02', '2026-11-08')));
  t.same(mapOf(weeks.rows, 'root', 'previous_seconds'), byRoot(between('2026-10-26', '2026-11-01')));

  const over = await ask('find_entities', { type: 'feature', over_estimate: true });
  const late = work.filter(
    ({ key, type, estimate_hours: hours }: any) => type === 'Feature' && hours && byRoot(all).get(key)! > hours * 3600,
  );
  t.ok(late.length > 0);
  t.strictSame(over.rows.map((row: any) => row.entity).sort(), late.map(({ key }: any) => key).sort());

  const tuesday = await ask('list_time_entries', { user_id: 'chidi', period: 'Tuesday' });
  const chidis = between('2026-11-10', '2026-11-10').filter(({ user }: any) => user.name === 'Chidi Placeholder');
  t.ok(chidis.length > 0);
  t.strictSame(
    tuesday.rows.map((row: any) => row.description),
    chidis.map((entry: any) => entry.description),
  );

  const [feature] = late;
  const asked = {
    entity: feature.title.toLowerCase(),
    include_descendants: true,
    period: 'all-time',
    group_by: 'user',
  };
  const total = await ask('get_time_report', asked);
  const onFeature = all.filter(({ entity }: any) => rootOf(entity?.key) === feature.key);
  t.equal(total.data.totals.duration_seconds, secondsOf(onFeature));
  t.same(
    mapOf(total.rows, 'user'),
    secondsBy(onFeature, ({ user }) => user.name),
  );

  const october = between('2026-10-01', '2026-10-31');
  const billable = await ask('get_time_report', { period: 'last-month', billable: true, group_by: 'user' });
  t.same(
    mapOf(billable.rows, 'user'),
    secondsBy(
      october.filter((entry: any) => entry.billable),
      ({ user }) => user.name,
    ),
  );

  const bugs = await ask('get_time_report', { period: 'all-time', type: 'bug', group_by: 'done' });
  const onBugs = all.filter(({ entity }: any) => entity && entityOf(entity.key).type === 'Bug');
  t.same(
    mapOf(bugs.rows, 'done'),
    secondsBy(onBugs, ({ entity }) => entityOf(entity.key).done),
  );

  const unbilled = { period: '2026-10', exclude_tag: 'billed', group_by: 'toggl_project' };
  const misspelt = await ask('get_time_report', { ...unbilled, client: 'Exampel Boks' });
  const [, client] = /has the client .* Did you mean "(.*)"\?/.exec(misspelt.metadata.warnings.join('\n'))!;
  const invoice = await ask('get_time_report', { ...unbilled, client });
  const forBooks = october.filter((entry: any) => entry.client === 'Example Books');
  const toBill = forBooks.filter(({ tags }: any) => !tags.includes('billed'));
  t.equal(invoice.data.totals.duration_seconds, secondsOf(toBill));
  t.ok(toBill.length > 0 && toBill.length < forBooks.length);

  const long = await ask('get_time_report', {
    start_date: '2026-09-28',
    end_date: '2026-11-01',
    group_by: 'user,week',
  });
  const weekOf = (day: string) => 40 + Math.floor((Date.parse(day) - Date.parse('2026-09-28')) / (7 * 86_400_000));
  t.same(
    new Map(long.rows.map((row: any) => [`${row.user} ${row.week}`, row.seconds])),
    secondsBy(between('2026-09-28', '2026-11-01'), ({ user, day }) => `${user.name} 2026-W${weekOf(day)}`),
  );

  t.ok(characters <= 35_000, `${characters} characters`);
});

test("a month's default report fits whole in under half the characters when it is compact", async (t) => {
  const { call } = await connectTo(t, await startApp(t, {}, { demo: true, clock: testClock() }));
  const plain = await call('get_time_report', { period: 'last-month' });
  const compact = await call('get_time_report', { period: 'last-month', compact: true });
  t.ok(plain.data.rows.length < plain.data.total_rows);
  t.equal(compact.data.table.rows.length, plain.data.total_rows);
  t.equal(
    sumOf(objectsOf(compact.data), (row) => row.seconds),
    plain.data.totals.duration_seconds,
  );
  t.ok(compact.size < plain.size / 2, `${plain.data.total_rows} rows in ${compact.size} of ${plain.size} characters`);
});
