import type { Dimension } from '../../../core/dimensions.js';
import { PROJECT } from './selection.js';

export interface Grouping {
  /** The columns of `entries` that it depends on. */
  columns: string[];
  /** What makes two groups one; left out when the column itself does. */
  key?: string;
  /** What is shown, if not the key. */
  value?: string;
  /** What else tells two groups apart that show the same. */
  also?: string;
  /** The tie-break, if not the key. It must not depend on the order in which rows were stored. */
  order?: string;
  /** For a group that is an entity with all of its own time: which of the group's sums are that time. */
  own?: string;
}

const ancestor = (column: string): Grouping => ({
  columns: ['entity_id'],
  key: `coalesce(n.${column}, n.id)`,
  order: `(SELECT key FROM entities WHERE id = coalesce(n.${column}, n.id))`,
});

/** Unless Fibery has confirmed a name, it is spelled as the selected entries spell it, and not as some entry first did. */
const spelled = (name: 'database' | 'type'): Grouping => ({
  columns: ['entity_id', 'description_id'],
  key: `n.${name}_key`,
  value: `coalesce(min(iif(n.found, n.${name}, NULL)), min(iif(d.reference_id = n.id, d.${name}, NULL)), min(n.${name}))`,
});

export const GROUPINGS: Record<Dimension, Grouping> = {
  user: { columns: ['user_id'] },
  entity: { columns: ['entity_id'], order: 'n.key', own: 'true' },
  parent: ancestor('parent_id'),
  root: { ...ancestor('root_id'), own: 'coalesce(n.root_id, n.id) = n.id' },
  database: spelled('database'),
  type: spelled('type'),
  project: {
    columns: ['entity_id', 'description_id', 'matched_by'],
    key: `fold(${PROJECT})`,
    value: `min(${PROJECT})`,
  },
  toggl_project: {
    columns: ['toggl_project_id'],
    value: 'p.name',
    also: 'CAST(e.toggl_project_id AS TEXT) AS toggl_project_id, p.client AS client',
    order: 'p.name NULLS LAST, p.client NULLS LAST, e.toggl_project_id',
  },
  toggl_task: { columns: ['toggl_task_id'], key: 'k.name' },
  client: { columns: ['toggl_project_id'], key: 'p.client' },
  tag: { columns: ['tags'], key: 't.value' },
  billable: { columns: ['billable'] },
  state: { columns: ['entity_id'], key: 'fold(n.state)', value: 'min(n.state)' },
  done: { columns: ['entity_id'], key: 'n.done' },
  matched_by: { columns: ['matched_by'] },
  overhead: { columns: ['overhead'] },
  description: { columns: ['description_id'], value: 'd.text', order: 'd.text' },
  day: { columns: ['day'] },
  // The ISO name of the week's Thursday, as `weekName` gives it.
  week: { columns: ['day'], key: `strftime('%G-W%V', e.day, '-6 days', @weekStart, 'weekday 4')` },
  month: { columns: ['day'], key: 'substr(e.day, 1, 7)' },
};
