import { tzOffset } from '@date-fns/tz/tzOffset';
import { seeded } from '../../src/engine/sources/demo/random.js';

export interface FakeUser {
  id: number;
  name: string;
  email: string | null;
  timezone: string;
  admin?: boolean;
  deactivated?: boolean;
  /** Has entries, but is no longer in the member list. */
  removed?: boolean;
  /** The account is gone, and its entries have no user. */
  deleted?: boolean;
  token?: string;
}

export interface FakeEntry {
  id: number;
  userId: number;
  description: string;
  /** Unix seconds. */
  start: number;
  /** Null while the timer runs. */
  seconds: number | null;
  /** When it was last changed, in Unix seconds. */
  at: number;
  projectId: number | null;
  tagIds: number[];
  billable: boolean;
  taskId?: number | undefined;
  /** Finished, with a duration, and yet without a stop. */
  lacksStop?: boolean;
}

export const WORKSPACE_ID = 77;
export const ADMIN_TOKEN = '0123456789abcdef0123456789abcdef';
export const MEMBER_TOKEN = 'fedcba9876543210fedcba9876543210';

export const ANA = 101;
export const BEN = 102;
export const CHO = 103;
export const DEE = 104;

export const PROJECTS = [
  { id: 2001, name: 'Website', client: 'Example Books', active: true },
  { id: 2002, name: 'Old app', client: 'Sample Ferries', active: false },
  { id: 2003, name: 'Internal', client: null, active: true },
];
export const TAGS = [
  { id: 31, name: 'design' },
  { id: 32, name: 'urgent' },
];

const ZONES = ['Europe/Berlin', 'America/Los_Angeles', 'Pacific/Auckland', 'Asia/Kolkata', 'UTC'];

/** Ana is the admin, Ben has a token without admin rights, and Dee is deactivated. Each is in another zone. */
export function team(size = 4): FakeUser[] {
  return Array.from({ length: size }, (_, index) => {
    const first = ['Ana', 'Ben', 'Cho', 'Dee'][index] ?? `Member${index + 1}`;
    return {
      id: ANA + index,
      name: `${first} Example`,
      email: `${first.toLowerCase()}@example.com`,
      timezone: ZONES[index % ZONES.length]!,
      admin: index === 0,
      deactivated: index === 3,
      token: [ADMIN_TOKEN, MEMBER_TOKEN][index],
    };
  });
}

const offsets = new Map<string, number>();

function offsetMinutes(zone: string, unix: number) {
  const key = `${zone} ${Math.floor(unix / 3600)}`;
  if (!offsets.has(key)) offsets.set(key, tzOffset(zone, new Date(unix * 1000)));
  return offsets.get(key)!;
}

/** `2026-11-03T09:00:00+01:00` */
export function localTime(unix: number, zone: string) {
  const minutes = offsetMinutes(zone, unix);
  const offset = new Date(Math.abs(minutes) * 60_000).toISOString().slice(11, 16);
  return `${new Date((unix + minutes * 60) * 1000).toISOString().slice(0, 19)}${minutes < 0 ? '-' : '+'}${offset}`;
}

/** Reads `2026-10-05`, `2026-10-05T23:30` or a full timestamp; the first two as local time, 09:00 by default. */
export function unixTime(when: string, zone: string) {
  if (/(Z|[+-]\d\d:\d\d)$/.test(when) && when.length > 10) return Date.parse(when) / 1000;
  const wall = Date.parse(`${when.length === 10 ? `${when}T09:00` : when}Z`) / 1000;
  return wall - offsetMinutes(zone, wall) * 60;
}

export interface NewEntry {
  user?: number;
  /** As `unixTime` reads it, in the author's zone. */
  start: string;
  seconds?: number | null;
  description?: string;
  projectId?: number | null;
  tagIds?: number[];
  billable?: boolean;
  lacksStop?: boolean;
  taskId?: number | undefined;
  /** When it was last changed. Default now; most real entries were last changed when their timer stopped. */
  at?: 'now' | 'stop';
}

/** `perDay` entries for each person on each day, at any hour, with every kind of description. */
export function* randomEntries(
  users: FakeUser[],
  { from, days, perDay, seed = 1 }: { from: string; days: number; perDay: number; seed?: number },
): Generator<NewEntry> {
  const random = seeded(seed);
  for (let index = 0; index < days; index++) {
    for (const user of users) {
      for (let count = 0; count < perDay; count++) {
        const id = random.between(1, 40);
        yield {
          user: user.id,
          start: new Date(Date.parse(from) + index * 86_400_000 + random.between(0, 86_399) * 1000)
            .toISOString()
            .slice(0, 19),
          seconds: random.between(0, 9000),
          description: random.pick([
            `Task ${id} #${id} [Scrum] [Task] [Moneyball]`,
            `Task ${id} again #${id} [scrum] [task]`,
            `Bug ${id} #${id} [Scrum] [Bug] [Apollo]`,
            `Research #${id}`,
            `Invoice #6Qx7Hm2RfW9cVp${10 + id} [Todoist]`,
            'Team meeting',
            '',
          ]),
          projectId: random.pick([null, ...PROJECTS.map((project) => project.id)]),
          tagIds: TAGS.filter(() => random.chance(0.3)).map((tag) => tag.id),
          billable: random.chance(0.5),
          at: 'stop',
        };
      }
    }
  }
}
