import { addDays, eachDay, type Range } from '../src/core/days.js';
import { weekdayOf } from '../src/core/periods.js';
import { seeded } from '../src/engine/sources/demo/random.js';
import { PROJECTS, TAGS, team } from '../test/fakes/toggl-data.js';
import { startToggl, type FakeToggl } from '../test/fakes/toggl.js';

export const LAST_DAY = '2026-09-27';
const FULL = { days: 1096, people: 200, entities: 30_000, entries: 1_000_000 };
const MEETINGS = ['Stand-up', 'Code review', 'Client call', 'Email'];

export interface Workspace {
  toggl: FakeToggl;
  range: Range;
}

interface Options {
  days?: number;
  people?: number;
  /** When each entry was last changed. */
  changedAt?: 'now' | 'stop';
}

export const lastDays = (days: number, end = LAST_DAY): Range => ({ start: addDays(end, 1 - days), end });

/**
 * A fake Toggl with the same density of work whatever its length and head count. People work in pairs on weekdays,
 * each pair on a few entities at a time, and a tenth of the entries match none.
 */
export async function buildWorkspace({
  days = FULL.days,
  people = FULL.people,
  changedAt = 'now',
}: Options = {}): Promise<Workspace> {
  const toggl = await startToggl({ users: team(people), quota: 1_000_000 });
  const range = lastDays(days);
  const workdays = eachDay(range).filter((day) => weekdayOf(day) % 6 !== 0);
  const share = (days / FULL.days) * (people / FULL.people);
  const entries = Math.round(FULL.entries * share);
  const pairs = Math.ceil(people / 2);
  const perPair = Math.max(1, Math.round((FULL.entities * share) / pairs));
  const random = seeded(1);

  for (let index = 0; index < entries; index++) {
    const person = index % people;
    const step = Math.floor((index / entries) * perPair) + random.between(-1, 0);
    const id = Math.max(0, step) * pairs + (person >> 1) + 1;
    const time = new Date((8 * 3600 + random.between(0, 36_000)) * 1000).toISOString().slice(11, 19);
    toggl.add({
      user: toggl.users[person]!.id,
      start: `${workdays[Math.floor((index / entries) * workdays.length)]}T${time}`,
      seconds: random.between(300, 7200),
      description: random.chance(0.1)
        ? random.pick(MEETINGS)
        : `Work on invented item ${id} #${id} [Product] [${id % 5 ? 'Task' : 'Bug'}] [Project ${id % 40}]`,
      projectId: PROJECTS[id % PROJECTS.length]!.id,
      tagIds: random.chance(0.3) ? [random.pick(TAGS).id] : [],
      billable: id % 2 === 0,
      at: changedAt,
    });
  }
  return { toggl, range };
}
