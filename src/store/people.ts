import type { Member, Person } from '../core/entries.js';
import type { Database } from './database.js';

/** Those who have left stay, inactive, because their entries do. */
export function saveMembers(db: Database, members: readonly Member[], wholeTeam: boolean): void {
  if (wholeTeam) db.run('UPDATE people SET active = 0');
  for (const member of members) {
    db.run(
      `INSERT INTO people (id, email, name, time_zone, active) VALUES (@id, @email, @name, @timeZone, @active)
       ON CONFLICT DO UPDATE SET email = coalesce(@email, email), name = coalesce(@name, name),
                                 time_zone = coalesce(@timeZone, time_zone), active = @active`,
      { ...member, active: Number(member.active) },
    );
  }
}

/** Fills in what the member list did not say, such as the name of someone who has left. */
export function saveAuthor(db: Database, { id, email, name }: Person): void {
  db.run(
    `INSERT INTO people (id, email, name) VALUES (@id, @email, @name)
     ON CONFLICT DO UPDATE SET email = coalesce(email, @email), name = coalesce(name, @name)
     WHERE email IS NULL OR name IS NULL`,
    { id, email, name },
  );
}

export function listPeople(db: Database): Member[] {
  return db
    .all<Omit<Member, 'active'> & { active: number }>(
      'SELECT id, email, name, time_zone AS timeZone, active FROM people ORDER BY fold(coalesce(name, email)), id',
    )
    .map((row) => ({ ...row, active: row.active === 1 }));
}

export function peopleById(db: Database, ids: readonly number[]): Map<number, Person> {
  const people = db.all<Person>(
    'SELECT id, email, name FROM people WHERE id IN (SELECT value FROM json_each(?))',
    JSON.stringify(ids),
  );
  return new Map(people.map((person) => [person.id, person]));
}

/** By id, `user-<id>` or email. An email can belong to two ids, when an account was closed and opened again. */
export function findPersonIds(db: Database, idOrEmail: string): number[] {
  return db.column<number>(
    'SELECT id FROM people WHERE CAST(id AS TEXT) = ? OR fold(email) = fold(?) ORDER BY id',
    idOrEmail.trim().replace(/^user-(?=\d+$)/, ''),
    idOrEmail,
  );
}
