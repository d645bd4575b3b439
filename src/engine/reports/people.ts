import { personKey, type Person } from '../../core/entries.js';
import { AppError } from '../../core/errors.js';
import { advice, fitting, listed, quoted } from '../../core/names.js';
import type { Database } from '../../store/database.js';
import { findPersonIds, listPeople } from '../../store/people.js';

/** By id or email, or else by name among `people`. An account that was closed and opened again is one person. */
function idsOf(db: Database, asked: string, people: Person[]): number[] {
  const ids = findPersonIds(db, asked);
  if (ids.length > 0 || /^(user-)?\d+$|@/.test(asked.trim())) return ids;
  const found = new Map(
    fitting(asked, people, ({ name }) => [name], 'part').map((one) => [personKey(one).toLowerCase(), one]),
  );
  if (found.size < 2) return [...found.keys()].flatMap((key) => findPersonIds(db, key));
  const options = listed(Array.from(found, ([key, { name }]) => `${quoted(name ?? '')} (${key})`));
  throw new AppError('INVALID_PARAMS', `${quoted(asked)} fits several people. Give one of ${options}.`);
}

/** Whose time a question is about. `person` is the one to whom the caller's key is limited. */
export function resolveUsers(
  db: Database,
  asked: string | undefined,
  person: string | undefined,
): number[] | undefined {
  const allowed = person === undefined ? undefined : findPersonIds(db, person);
  if (allowed?.length === 0) {
    throw new AppError('USER_NOT_FOUND', 'The person to whom this key is limited is not in the Toggl workspace.');
  }
  if (asked === undefined) return allowed;
  const people = listPeople(db).filter(({ id }) => allowed?.includes(id) ?? true);
  const ids = idsOf(db, asked, people).filter((id) => allowed?.includes(id) ?? true);
  if (ids.length > 0) return ids;
  // The same answer whether or not the other person exists, so that such a key cannot list the team.
  if (allowed) throw new AppError('FORBIDDEN', "You may see one person's time only.");
  const known = people.flatMap(({ name, email }) => (asked.includes('@') ? email : (name ?? email)) ?? []);
  throw new AppError(
    'USER_NOT_FOUND',
    `Nobody in the workspace has the name, id or email ${quoted(asked)}. ${advice(asked, [...new Set(known)])}`,
  );
}
