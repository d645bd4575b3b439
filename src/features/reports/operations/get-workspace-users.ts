import { z } from 'zod';
import { isoSeconds } from '../../../core/clock.js';
import { LIMITED_VIEW } from '../../../engine/mirror/freshness.js';
import { decodeCursor, encodeCursor } from '../../../engine/reports/cursor.js';
import { toUser, userSchema, type User } from '../../../engine/reports/shapes.js';
import { findPersonIds, listPeople } from '../../../store/people.js';
import { count, MAX_PAGE_SIZE, text } from '../../../surfaces/operations/inputs.js';
import { defineOperation, type Page } from '../../../surfaces/operations/operation.js';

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
  description: 'Everyone in the Toggl workspace, former members too. Other tools take a name without this.',
  input: z.strictObject({
    limit: count(MAX_PAGE_SIZE).optional().describe('People per page'),
    cursor: text.optional().describe('metadata.next_cursor of the page before'),
  }),
  output: z.array(userSchema),
  access: 'read',
  personal: true,
  route: { method: 'GET', path: '/api/v1/users' },
  tool: true,

  async run({ limit = Infinity, cursor }, { services: { db, mirror }, caller, wait }) {
    const { account, fetched, problem } = await mirror.roster.ensure(mirror.ttlMs, wait);
    if (problem?.code === 'SERVICE_NOT_INITIALIZED') throw problem;
    const visible = caller.person === undefined ? undefined : findPersonIds(db, caller.person);
    const { kind } = mirror.source;
    const people = listPeople(db).filter(({ id }) => visible?.includes(id) ?? true);
    const users = after(cursor, people.map(toUser));
    const page = firstOf(users, limit);
    return {
      data: page.data,
      paging: { totalRows: people.length, first: (rows) => firstOf(users, Math.min(rows, limit)) },
      metadata: {
        source: kind === 'api' && !fetched ? 'cache' : kind,
        fetched_at: isoSeconds(account.fetchedAt),
        ...(page.cursor && { next_cursor: page.cursor }),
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
