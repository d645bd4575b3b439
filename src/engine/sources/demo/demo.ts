import type { Planner } from '../../catalog/planner.js';
import type { Clock } from '../../../core/clock.js';
import { addDays, dayInZone, eachDay, type Range } from '../../../core/days.js';
import { entityKey, type EntityIdentity, type System } from '../../../core/entities.js';
import type { EntityDetails, Finding } from '../../../core/planning.js';
import { foldName } from '../../../core/text.js';
import type { Source } from '../source.js';
import { TEAM } from './company.js';
import { timesheetOf } from './timesheet.js';
import { workBetween, type Work } from './backlog.js';

const SPAN_DAYS = 183;

function detailsOf(work: Work, today: string): EntityDetails {
  const { entity, title, parent, closed, craft, estimateHours } = work;
  const done = closed < today;
  const isTask = entity.system === 'todoist';
  return {
    entity,
    remoteId: entity.id,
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

function fits(asked: EntityIdentity, { entity }: Work): boolean {
  const agrees = (part: 'database' | 'type'): boolean =>
    !asked[part] || foldName(asked[part]) === foldName(entity[part] ?? '');
  return asked.id === entity.id && agrees('database') && agrees('type');
}

/** An invented team and its plans, for the last six months up to today. */
export function createDemo(clock: Clock, timeZone = 'UTC'): { source: Source; planners: Planner[] } {
  function span(): Range {
    const today = dayInZone(clock.now(), timeZone);
    return { start: addDays(today, -SPAN_DAYS), end: today };
  }

  function planner(system: System, name: string): Planner {
    const allWork = (): Work[] =>
      workBetween(addDays(span().start, -5), span().end).filter(({ entity }) => entity.system === system);
    function find(asked: EntityIdentity, work: Work[]): Finding {
      const options = work.filter((item) => fits(asked, item));
      if (options.length > 1) return { outcome: 'ambiguous', options: options.map(({ entity }) => entity) };
      return options[0] ? { outcome: 'found', details: detailsOf(options[0], span().end) } : { outcome: 'missing' };
    }
    return {
      system,
      name,
      signature: 'demo',
      lookUp(entities) {
        const work = allWork();
        return Promise.resolve(entities.map((asked) => find(asked, work)));
      },
      candidates: () =>
        Promise.resolve(
          allWork().map(({ entity, title, opened, closed }) => {
            return { entity, title, openedDay: opened, closedDay: closed < span().end ? closed : null };
          }),
        ),
    };
  }

  const members = TEAM.map(({ id, name, email }) => ({ id, name, email, active: true, timeZone: null }));
  const source: Source = {
    kind: 'demo',
    id: 'demo',
    directory: () => Promise.resolve({ workspaceId: 0, ownerId: null, admin: true, timeZone, weekStart: 1, members }),
    read(range) {
      const { start, end } = span();
      return [
        { range, entries: eachDay(range).flatMap((day) => (day >= start && day <= end ? timesheetOf(day) : [])) },
      ];
    },
  };
  return { source, planners: [planner('fibery', 'Fibery'), planner('todoist', 'Todoist')] };
}
