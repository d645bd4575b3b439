export const DIMENSIONS = [
  'user',
  'entity',
  'parent',
  'root',
  'database',
  'type',
  'project',
  'toggl_project',
  'toggl_task',
  'client',
  'tag',
  'billable',
  'state',
  'done',
  'matched_by',
  'overhead',
  'description',
  'day',
  'week',
  'month',
] as const;

export type Dimension = (typeof DIMENSIONS)[number];
export type EntityDimension = 'entity' | 'parent' | 'root';

export function isEntityDimension(dimension: Dimension): dimension is EntityDimension {
  return dimension === 'entity' || dimension === 'parent' || dimension === 'root';
}
