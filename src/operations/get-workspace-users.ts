import { z } from 'zod';
import { isoSeconds } from '../core/clock.js';
import { LIMITED_VIEW } from '../mirror/freshness.js';
import { toUser, userSchema } from '../reports/shapes.js';
import { findPersonIds, listPeople } from '../store/people.js';
import { defineOperation } from './operation.js';

export const getWorkspaceUsers = defineOperation({
  name: 'get_workspace_users',
  title: 'List people',
  description: 'Everyone in the Toggl workspace, former members too. An id or email from here is a user_id elsewhere.',
  input: z.strictObject({}),
  output: z.array(userSchema),
  access: 'read',
  personal: true,
  route: { method: 'GET', path: '/api/v1/users' },
  tool: true,

  async run(_input, { services: { db, mirror }, caller, wait }) {
    const { account, fetched, problem } = await mirror.roster.ensure(mirror.ttlMs, wait);
    if (problem?.code === 'SERVICE_NOT_INITIALIZED') throw problem;
    const visible = caller.person === undefined ? undefined : findPersonIds(db, caller.person);
    const { kind } = mirror.source;
    return {
      data: listPeople(db)
        .filter(({ id }) => visible?.includes(id) ?? true)
        .map(toUser),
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
