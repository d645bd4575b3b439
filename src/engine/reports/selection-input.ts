import type { RangeInput } from '../../core/periods.js';
import type { Selection } from './sql/selection.js';

/** A range and filters, as callers write them. */
export interface SelectionInput extends RangeInput {
  user_id?: string | undefined;
  entity?: string | undefined;
  include_descendants?: boolean | undefined;
  database?: string | undefined;
  type?: string | undefined;
  project?: string | undefined;
  toggl_project?: string | undefined;
  toggl_task?: string | undefined;
  client?: string | undefined;
  tag?: string | undefined;
  state?: string | undefined;
  done?: boolean | undefined;
  exclude_toggl_project?: string | undefined;
  exclude_client?: string | undefined;
  exclude_tag?: string | undefined;
  billable?: boolean | undefined;
  matched?: boolean | undefined;
  overhead?: string | undefined;
  search?: string | undefined;
  compare?: 'previous' | undefined;
  amounts?: boolean | undefined;
  allow_partial?: boolean | undefined;
}

export function filtersIn(input: SelectionInput): Omit<Selection, 'range'> {
  const { database, type, project, client, tag, state, done, billable, matched, search } = input;
  const hasOverhead = ['true', 'false'].includes(input.overhead ?? '') ? input.overhead === 'true' : undefined;
  return {
    ...{ database, type, project, client, tag, state, done, billable, matched, search },
    hasOverhead,
    overhead: hasOverhead === undefined ? input.overhead : undefined,
    togglProject: input.toggl_project,
    togglTask: input.toggl_task,
    excludeTogglProject: input.exclude_toggl_project,
    excludeClient: input.exclude_client,
    excludeTag: input.exclude_tag,
  };
}
