import { addDays, daysBetween, type Day } from '../../../core/days.js';
import type { Entry } from '../../../core/entries.js';
import { weekdayOf } from '../../../core/periods.js';
import { formatReference } from '../../../core/references.js';
import { ROUTINES, STUDIO, TEAM, type Colleague, type Project } from './company.js';
import { seeded, type Random } from './random.js';
import { EPOCH, backlogBetween, type BacklogItem } from './backlog.js';

const SEED = 20_240_101;

interface Stint {
  description: string;
  project: Project;
  tags: string[];
  minutes: number;
}

/** Mostly a full reference, and now and then each of the things that people really type. */
function describe({ entity, title, project }: BacklogItem, random: Random): string {
  const roll = random.next();
  if (roll < 0.08 || (entity.system === 'todoist' && roll < 0.6)) return title;
  if (roll < 0.1) return `Look into ${title.toLowerCase()}`;
  if (roll < 0.11) return `${title} #${entity.id}`;
  const id = roll < 0.118 && entity.system === 'fibery' ? `${entity.id}00` : entity.id;
  return formatReference({ ...entity, id, label: title, project: project.name });
}

function chooseStint(colleague: Colleague, day: Day, recent: BacklogItem[], random: Random): Stint {
  const mayBeLate = random.chance(0.015);
  const own = recent.filter(({ craft, closed }) => craft === colleague.craft && (mayBeLate || closed >= day));
  if (own.length === 0 || random.chance(colleague.craft === 'lead' ? 0.4 : 0.17)) {
    return { description: random.pick(ROUTINES), project: STUDIO, tags: [], minutes: random.between(20, 70) };
  }
  const work = random.pick(own);
  const tags = [work.entity.type === 'Bug' ? 'fix' : colleague.craft, ...(random.chance(0.1) ? ['pairing'] : [])];
  return { description: describe(work, random), project: work.project, tags, minutes: random.between(35, 150) };
}

/** Holidays are whole weeks. */
export function isOnHoliday(colleagueId: number, day: Day): boolean {
  return seeded(SEED + Math.floor(daysBetween(EPOCH, day) / 7) * 977 + colleagueId).chance(0.07);
}

function dayOf(colleague: Colleague, day: Day, recent: BacklogItem[]): Entry[] {
  const dayNumber = daysBetween(EPOCH, day);
  const random = seeded(SEED + dayNumber * 1000 + colleague.id);
  const isWeekend = weekdayOf(day) % 6 === 0;
  if (isOnHoliday(colleague.id, day) || random.chance(isWeekend ? 0.92 : 0.03)) return [];

  const stints: Stint[] = isWeekend
    ? []
    : [{ description: 'Stand-up', project: STUDIO, tags: ['meeting'], minutes: 14 }];
  for (let left = isWeekend ? 60 : random.between(300, 420); left > 0; left -= stints.at(-1)?.minutes ?? left) {
    stints.push(chooseStint(colleague, day, recent, random));
  }

  const { offset } = colleague;
  const zone = `${offset < 0 ? '-' : '+'}${String(Math.abs(offset)).padStart(2, '0')}:00`;
  const local = (seconds: number): string =>
    new Date((seconds + offset * 3600) * 1000).toISOString().slice(0, 19) + zone;
  let clock = Date.parse(`${day}T08:30:00${zone}`) / 1000 + random.between(0, 3600);
  return stints.map(({ description, project, tags, minutes }, index) => {
    const wasLeftRunning = index === stints.length - 1 && random.chance(0.008);
    const seconds = (wasLeftRunning ? 13 * 60 : minutes) * 60 + random.between(0, 59);
    const startedAt = clock;
    clock += seconds + (random.chance(0.008) ? -600 : random.between(60, 1200));
    return {
      id: (dayNumber * 1000 + colleague.id) * 100 + index,
      day,
      person: colleague,
      description,
      seconds,
      start: local(startedAt),
      stop: local(startedAt + seconds),
      startedAt,
      updatedAt: 0,
      billable: project.client !== null,
      // As on Toggl's Free plan.
      amount: null,
      project,
      // The team marks what it has put on the invoice for the first half of each month.
      tags: project.client !== null && day.slice(8) <= '15' ? [...tags, 'billed'].sort() : tags,
    };
  });
}

/** The same entries for the same day, whenever it is asked. */
export function timesheetOf(day: Day): Entry[] {
  const recent = backlogBetween(addDays(day, -5), day);
  return TEAM.flatMap((colleague) => dayOf(colleague, day, recent));
}
