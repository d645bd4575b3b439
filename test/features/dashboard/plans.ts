import type { EntityIdentity } from '../../../src/core/entities.js';
import type { EntityDetails } from '../../../src/core/planning.js';
import type { TestApp } from '../../support/app.js';

export const task = (id: number): EntityIdentity => ({
  system: 'fibery',
  database: 'Scrum',
  type: 'Task',
  id: String(id),
});

/** Gives the app a planning service that knows these tasks, by id, and no others. */
export function planTasks({ app }: TestApp, tasks: Record<string, Partial<EntityDetails>>) {
  const detailsOf = (id: string): EntityDetails => ({
    entity: task(Number(id)),
    remoteId: id,
    title: `Task ${id}`,
    url: `https://plans.example/${id}`,
    state: 'Open',
    done: false,
    doneDay: null,
    assignees: [],
    estimateSeconds: null,
    parent: null,
    project: null,
    due: null,
    deadline: null,
    ...tasks[id],
  });
  app.catalog.planners.push({
    system: 'fibery',
    name: 'Fibery',
    signature: 'test',
    lookUp: async (entities) =>
      entities.map(({ id }) => (id in tasks ? { outcome: 'found', details: detailsOf(id) } : { outcome: 'missing' })),
    candidates: async () =>
      Object.keys(tasks).map((id) => ({
        entity: task(Number(id)),
        title: detailsOf(id).title,
        openedDay: null,
        closedDay: null,
      })),
  });
}
