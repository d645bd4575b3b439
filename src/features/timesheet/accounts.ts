import { groupBy } from '../../core/collections.js';
import { personKey, type Member } from '../../core/entries.js';

/** An account that was closed and opened again is one person. Gives all the accounts of whoever has this one. */
export function accountsAmong(people: Member[]): (id: number) => Member[] {
  const byPerson = groupBy(people, (member) => personKey(member).toLowerCase());
  const byId = new Map([...byPerson.values()].flatMap((accounts) => accounts.map(({ id }) => [id, accounts] as const)));
  return (id) => byId.get(id) ?? [];
}
