import type { Test } from 'tap';
import { fakeTodoist } from '../../fakes/todoist.js';
import { ANA, BEN, CHO } from '../../fakes/toggl-data.js';
import { isReport } from '../../fakes/toggl.js';
import type { Env } from '../../support/app.js';
import { planTasks, task } from '../dashboard/plans.js';
import { registered } from '../mcp-oauth/assistant.js';
import { signInAs, withMembers } from './members.js';
import { ADMIN_KEY, bearer } from './visitor.js';
import { NOT_BENS, withRoutes, type Headers, type Route } from './walk.js';

/** The tables that a mere question may fill, and that of who is signed in. Every other must stay as it is. */
const CACHES =
  /^(meta|days|claims|gates|entities|candidates|label_checks|state_changes|todoist_\w+|sessions|changes|change_clock|month_totals|rolled_up_months|sqlite_\w+)$/;

/** A busy app. Of its members, Ana is an admin, Cho sees the team, and Ben is named nowhere. */
export async function walkable(t: Test, env: Env = {}) {
  const todoist = await fakeTodoist(t);
  const { api, toggl, clock, smtp, routes } = await withRoutes(() =>
    withMembers(t, {
      ...todoist.env,
      HOURBRIDGE_API_KEY: ADMIN_KEY,
      HOURBRIDGE_ADMINS: 'ana@example.com',
      HOURBRIDGE_TEAM_VIEWERS: 'cho@example.com',
      HOURBRIDGE_ALLOW_WRITES: 'true',
      HOURBRIDGE_RATE_LIMIT_PER_MINUTE: '0',
      TOGGL_WEBHOOK_SECRET: 'a-webhook-secret-for-tests',
      ...env,
    }),
  );

  const assignees = toggl.users.map(({ name, email }) => ({ name, email }));
  planTasks(api, { 1: { assignees, estimateSeconds: 60 }, 2: { title: 'Confidential merger', parent: task(1) } });
  const [, bens, , anas, chos] = ['2026-10-06', '2026-10-12'].flatMap((day) =>
    toggl.addAll([
      { user: BEN, start: `${day}T00:10`, description: 'Shared work #1 [Scrum] [Task]' },
      { user: BEN, start: `${day}T00:20`, description: 'Reading about a merger' },
      {
        user: ANA,
        start: `${day}T22:00`,
        description: 'Confidential wording #1 [Scrum] [Task] [Confidential project]',
      },
      { user: ANA, start: `${day}T22:30`, description: 'Confidential call', seconds: 50_000 },
      { user: CHO, start: `${day}T09:00`, description: 'Confidential draft #2 [Scrum] [Task]' },
    ]),
  );
  toggl.add({ user: ANA, start: '2026-10-12T09:00', description: 'Confidential timer', seconds: null });
  const entries = { ana: String(anas!.id), ben: String(bens!.id), cho: String(chos!.id) };

  const admin = bearer(ADMIN_KEY);
  await api.get('reports/summary', { period: '2026-10' }, admin);
  await api.post('links', { pattern: 'Confidential rule', entity: NOT_BENS }, admin);
  await api.post('embeds', { widget: 'people', title: 'Confidential embed' }, admin);
  await api.post('assignments', { entry_ids: entries.ana, entity: NOT_BENS }, admin);
  const member = (name: string) => signInAs(api, `${name}@example.com`);
  await (await registered(api, { client_name: 'Confidential assistant' })).connect(await member('ana'));

  const { connect } = await registered(api);
  const { db } = api.app;
  const tables = db.column<string>(`SELECT name FROM sqlite_schema WHERE type = 'table'`);
  return {
    ...{ api, toggl, clock, entries, member, connect, allRoutes: routes },
    routes: routes.filter(({ access, method }) => access !== 'public' && method !== 'HEAD'),
    key: async (input: object) => bearer((await api.post('keys', { name: 'Test', ...input }, admin)).data.key),
    token: async (user: Headers, scopes = {}) => bearer((await connect(user, scopes)).access_token),
    stored: () => tables.filter((name) => !CACHES.test(name)).map((name) => [name, db.all(`SELECT * FROM ${name}`)]),
    outsideWrites: () => [
      ...toggl.requests.filter((request) => request.method !== 'GET' && !isReport(request)),
      ...todoist.requests.filter(
        ({ method, path, text }) => method !== 'GET' && (!path.endsWith('/sync') || text.includes('commands')),
      ),
      ...smtp.mails,
    ],
  };
}

export const isMcp = ({ url }: Route) => url === '/mcp';
