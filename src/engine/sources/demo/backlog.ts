import { addDays, daysBetween, type Day } from '../../../core/days.js';
import { todoistTask, type EntityIdentity } from '../../../core/entities.js';
import { BUGS, CHORES, FEATURES, STUDIO, type Craft, type Project } from './company.js';
import { seeded } from './random.js';

/** A Monday. BacklogItem is numbered from here, so that the past stays the same as today moves on. */
export const EPOCH: Day = '2024-01-01';
const CYCLE_DAYS = 14;

export interface BacklogItem {
  entity: EntityIdentity;
  title: string;
  project: Project;
  parent: EntityIdentity | null;
  /** Who tracks time on it; null for work that only gathers its children's. */
  craft: Craft | null;
  opened: Day;
  closed: Day;
  estimateHours: number | null;
}

const product = (type: string, id: number): EntityIdentity => ({
  system: 'fibery',
  database: 'Product',
  type,
  id: String(id),
});

const TASKS: [Craft, verb: string, hours: number][] = [
  ['design', 'Design', 40],
  ['build', 'Build', 72],
  ['test', 'Test', 20],
];

function workOfCycle(cycle: number): BacklogItem[] {
  const random = seeded(cycle);
  const [project, name, stories] = FEATURES[cycle % FEATURES.length] ?? [STUDIO, '', []];
  const span = (from: number, to: number): Pick<BacklogItem, 'opened' | 'closed'> => ({
    opened: addDays(EPOCH, cycle * CYCLE_DAYS + from),
    closed: addDays(EPOCH, cycle * CYCLE_DAYS + to),
  });
  const feature = product('Feature', cycle + 1);
  const chore = todoistTask(`6Demo${String(cycle).padStart(11, '0')}`);

  return [
    { entity: feature, title: name, project, parent: null, craft: 'lead', ...span(0, 25), estimateHours: 420 },
    {
      entity: chore,
      title: CHORES[cycle % CHORES.length] ?? '',
      project: STUDIO,
      parent: null,
      craft: 'lead',
      ...span(0, 9),
      estimateHours: 12,
    },
    ...stories.flatMap((subject, index): BacklogItem[] => {
      const number = cycle * 3 + index + 1;
      const story = { entity: product('Story', number), project, ...span(index * 7, index * 7 + 11) };
      const child = { ...story, parent: story.entity };
      return [
        {
          ...story,
          title: subject.charAt(0).toUpperCase() + subject.slice(1),
          parent: feature,
          craft: null,
          estimateHours: null,
        },
        {
          ...child,
          entity: product('Bug', number),
          title: `${random.pick(BUGS)} ${subject}`,
          craft: 'build',
          ...span(index * 7 + 8, index * 7 + 10),
          estimateHours: null,
        },
        ...TASKS.map(([craft, verb, hours], step) => ({
          ...child,
          entity: product('Task', number * 3 + step),
          title: `${verb} ${subject}`,
          craft,
          estimateHours: Math.round((hours * random.between(75, 140)) / 400) * 4,
        })),
      ];
    }),
  ];
}

/** Everything that was open at some time from `first` to `last`. */
export function backlogBetween(first: Day, last: Day): BacklogItem[] {
  const cycleOf = (day: Day): number => Math.floor(daysBetween(EPOCH, day) / CYCLE_DAYS);
  const from = Math.max(0, cycleOf(first) - 1);
  return Array.from({ length: cycleOf(last) - from + 1 }, (_, index) => workOfCycle(from + index))
    .flat()
    .filter(({ opened, closed }) => opened <= last && closed >= first);
}
