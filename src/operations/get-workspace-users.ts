import { z } from 'zod';
import { isoSeconds } from '../core/clock.js';
import { LIMITED_VIEW } from '../mirror/freshness.js';
import { decodeCursor, encodeCursor } from '../reports/cursor.js';
import { toUser, userSchema, type User } from '../reports/shapes.js';
import { findPersonIds, listPeople } from '../store/people.js';
import { text } from './inputs.js';
import { defineOperation, type Page } from './operation.js';

function after(cursor: string | undefined, users: User[]): User[] {
  if (cursor === undefined) return users;
  const ids = users.map(({ id }) => id);
  return users.slice(ids.indexOf(decodeCursor(cursor, z.enum(ids))) + 1);
}

function firstOf(users: User[], rows: number): Page<User[]> {
  return { data: users.slice(0, rows), cursor: rows < users.length ? encodeCursor(users[rows - 1]?.id) : null };
}

export const getWorkspaceUsers = defineOperation({
  name: 'get_workspace_users',
  title: 'List people',
  description: 'Everyone in the Toggl workspace, former members too. An id or email from here is a user_id elsewhere.',
  input: z.strictObject({ cursor: text.optional().describe('Only to continue a list that says it was cut') }),
  output: z.array(userSchema),
  access: 'read',
  personal: true,
  route: { method: 'GET', path: '/api/v1/users' },
  tool: true,

  async run({ cursor }, { services: { db, mirror }, caller, wait }) {
    const { account, fetched, problem } = await mirror.roster.ensure(mirror.ttlMs, wait);
    if (problem?.code === 'SERVICE_NOT_INITIALIZED') throw problem;
    const visible = caller.person === undefined ? undefined : findPersonIds(db, caller.person);
    const { kind } = mirror.source;
    const people = listPeople(db).filter(({ id }) => visible?.includes(id) ?? true);
    const users = after(cursor, people.map(toUser));
    return {
      data: users,
      paging: { totalRows: people.length, first: (rows) => firstOf(users, rows) },
      metadata: {
        source: kind === 'api' && !fetched ? 'cache' : kind,
        fetched_at: isoSeconds(account.fetchedAt),
        complete: true,
        stale: problem !== undefined,
        warnings: [
          ...(problem ? [`The list may be out of date. ${problem.message}`] : []),
          ...(account.admin ? [] : [LIMITED_VIEW]),
        ],
      },
    };
  },
});
