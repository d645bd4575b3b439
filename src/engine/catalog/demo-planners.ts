import type { Clock } from '../../core/clock.js';
import { addDays, type Range } from '../../core/days.js';
import { entityKey, type EntityIdentity, type System } from '../../core/entities.js';
import type { EntityDetails, Finding } from '../../core/planning.js';
import { foldName } from '../../core/text.js';
import type { Database } from '../../store/database.js';
import { saveRule } from '../../store/link-rules.js';
import { backlogBetween, type BacklogItem } from '../sources/demo/backlog.js';
import { OVERHEAD, TEAM } from '../sources/demo/company.js';
import { demoSpan } from '../sources/demo/demo-source.js';
import type { Planner } from './planner.js';

function detailsOf(work: BacklogItem, today: string): EntityDetails {
  const { entity, title, parent, closed, craft, estimateHours } = work;
  const done = closed < today;
  const isTask = entity.system === 'todoist';
  return {
    entity,
    remoteId: entityKey(entity),
    title,
    url: `https://planning.example.com/${entityKey(entity).replace(':', '/')}`,
    state: done ? 'Done' : isTask ? 'Open' : closed <= addDays(today, 3) ? 'In review' : 'In progress',
    done,
    doneDay: done ? closed : null,
    assignees: TEAM.filter((colleague) => colleague.craft === craft).map(({ name, email }) => ({ name, email })),
    estimateSeconds: estimateHours && estimateHours * 3600,
    parent,
    project: work.project.name,
    due: isTask ? closed : null,
    deadline: null,
  };
}

function fits(asked: EntityIdentity, { entity }: BacklogItem): boolean {
  const agrees = (part: 'database' | 'type'): boolean =>
    !asked[part] || foldName(asked[part]) === foldName(entity[part] ?? '');
  return asked.id === entity.id && agrees('database') && agrees('type');
}

/** Call it before any entry is stored, since it links none. */
export function saveDemoRules(db: Database, clock: Clock): void {
  for (const [pattern, overhead] of Object.entries(OVERHEAD))
    saveRule(db, { pattern, kind: 'exact', entityId: null, overhead, createdAt: clock.now() });
}

/** The invented team's plans. */
export function createDemoPlanners(clock: Clock, timeZone = 'UTC'): Planner[] {
  const span = (): Range => demoSpan(clock, timeZone);

  function planner(system: System, name: string): Planner {
    const backlog = (): BacklogItem[] =>
      backlogBetween(addDays(span().start, -5), span().end).filter(({ entity }) => entity.system === system);
    function find(asked: EntityIdentity, work: BacklogItem[]): Finding {
      const options = work.filter((item) => fits(asked, item));
      if (options.length > 1) return { outcome: 'ambiguous', options: options.map(({ entity }) => entity) };
      return options[0] ? { outcome: 'found', details: detailsOf(options[0], span().end) } : { outcome: 'missing' };
    }
    return {
      system,
      name,
      signature: 'demo',
      lookUp(entities) {
        const work = backlog();
        return Promise.resolve(entities.map((asked) => find(asked, work)));
      },
      candidates: () =>
        Promise.resolve(
          backlog().map((work) => {
            const { entity, title, doneDay, project, assignees } = detailsOf(work, span().end);
            const parent = work.parent ? { key: entityKey(work.parent), title: null } : undefined;
            return {
              entity,
              title,
              openedDay: work.opened,
              closedDay: doneDay,
              context: { parent, project: project ?? undefined, assignees },
            };
          }),
        ),
    };
  }

  return [planner('fibery', 'Fibery'), planner('todoist', 'Todoist')];
}
