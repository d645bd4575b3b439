import { toUser, type User } from '../../engine/reports/shapes.js';
import { resolveUsers } from '../../engine/reports/people.js';
import type { Database } from '../../store/database.js';
import { listPeople, peopleById } from '../../store/people.js';
import type { Context } from '../../surfaces/operations/operation.js';
import { accountsAmong } from './accounts.js';
import { seedDemo } from './demo.js';

/** The accounts of the person who is asked about, or to whom the key is limited. Undefined for everyone. */
export async function findAccounts(
  asked: string | undefined,
  { services, caller, wait }: Context,
): Promise<number[] | undefined> {
  const { db, mirror } = services;
  seedDemo(services);
  // Someone may have joined since the members were last read. Without a name to look up, no request is needed.
  if ((asked ?? caller.person) !== undefined || mirror.source.kind !== 'api')
    await mirror.roster.ensure(mirror.ttlMs, wait);
  const accounts = resolveUsers(db, asked, caller.person)?.flatMap(accountsAmong(listPeople(db)));
  return accounts && [...new Set(accounts.map(({ id }) => id))].sort((a, b) => a - b);
}

export function userOf(db: Database, id: number): User {
  return toUser(peopleById(db, [id]).get(id) ?? { id, email: null, name: null });
}
