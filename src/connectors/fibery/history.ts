import { z } from 'zod';
import type { EntityIdentity } from '../../core/entities.js';
import { AppError } from '../../core/errors.js';
import type { Call } from '../client.js';
import type { FiberyClient } from './client.js';
import { identityIn } from './names.js';
import { publicIdValue } from './entity-readings.js';

const PAGE_SIZE = 100;
/** History is slow by design, and a search that has not ended by then is better cut and called incomplete. */
const MAX_PAGES = 200;
/** These only follow from other changes, and would fill the pages. Automations and integrations do finish work. */
const DERIVED = ['auto-linking', 'formulas'];

export interface HistorySearch {
  /** In milliseconds, at most a year apart. The start is included and the end is not. */
  from: number;
  to: number;
  /** The `id` of each database to search. Without it, all are searched. */
  databaseIds?: readonly string[];
  /** Such as `fibery.entity/update`. */
  actions?: readonly string[];
}

export interface HistoryEvent {
  /** In milliseconds. */
  at: number;
  action: string;
  entity: EntityIdentity;
  uuid: string;
  title: string;
  /** False once the entity has been deleted. */
  exists: boolean;
  author: string | null;
  /** `field` is the API's name, such as `workflow/state`. A state or a related entity is given by its name. */
  changes: { field: string; from: string | null; to: string | null }[];
}

export interface History {
  /** Oldest first. */
  events: HistoryEvent[];
  /** False if the workspace's plan hides older events, or there were too many to read. */
  complete: boolean;
}

const value = z
  .union([
    z.object({ name: z.string() }).transform(({ name }) => name),
    z.union([z.string(), z.number(), z.boolean()]).transform(String),
  ])
  .nullable()
  .catch(null);

const item = z.object({
  id: publicIdValue,
  sequenceId: z.coerce.number(),
  action: z.string(),
  date: z.string().transform(Date.parse).pipe(z.number()),
  type: z.object({ name: z.string().nullish() }).nullish(),
  entity: z
    .object({
      id: z.string(),
      name: z.string().nullish(),
      publicId: publicIdValue.nullish(),
      exist: z.boolean().nullish(),
      softDeleted: z.boolean().nullish(),
    })
    .nullish(),
  author: z.object({ name: z.string().nullish() }).nullish(),
  changedValues: z
    .array(z.object({ field: z.object({ name: z.string().nullish() }), previousValue: value, currentValue: value }))
    .nullish(),
});
type Item = z.output<typeof item>;

const page = z.object({
  items: z.array(item),
  nextPage: z.object({
    hasNext: z.boolean(),
    sinceItem: z.union([z.string(), z.number()]).nullish(),
    hasNextLimited: z.boolean().nullish(),
  }),
});

/** A change to the schema has no entity, and is left out. */
function toEvent({ date, action, type, entity, author, changedValues }: Item): HistoryEvent[] {
  if (!type?.name || !entity?.publicId) return [];
  const changes = (changedValues ?? []).flatMap(({ field, previousValue, currentValue }) =>
    field.name ? { field: field.name, from: previousValue, to: currentValue } : [],
  );
  return [
    {
      at: date,
      action,
      entity: identityIn({ name: type.name }, entity.publicId),
      uuid: entity.id,
      title: entity.name ?? '',
      exists: entity.exist !== false && !entity.softDeleted,
      author: author?.name ?? null,
      changes,
    },
  ];
}

export async function searchHistory(client: FiberyClient, search: HistorySearch, call: Call): Promise<History> {
  const { from, to, databaseIds, actions } = search;
  if (databaseIds?.length === 0) return { events: [], complete: true };
  const json = {
    where: [
      databaseIds && { field: 'typeId', operator: 'in', value: databaseIds },
      actions && { field: 'action', operator: 'in', value: actions },
    ].filter(Boolean),
    timeframe: { start: new Date(from).toISOString(), end: new Date(to).toISOString() },
    excludeAutomaticChanges: DERIVED,
    limit: PAGE_SIZE,
  };

  const items = new Map<string, Item>();
  let sinceItem: string | number | undefined;
  let complete = false;
  // A short page, even an empty one, is not the end.
  for (let count = 0; count < MAX_PAGES; count++) {
    const path = '/api/history/v2/search';
    const { body } = await client.request({
      ...call,
      method: 'POST',
      path,
      json: { ...json, sinceItem },
      schema: page,
    });
    for (const found of body.items) items.set(found.id, found);
    const { hasNext, hasNextLimited, sinceItem: next } = body.nextPage;
    if (!hasNext) {
      complete = !hasNextLimited;
      break;
    }
    if ((next ?? sinceItem) === sinceItem) {
      throw new AppError('API_ERROR', "Fibery's history has more pages but does not say where the next one starts.");
    }
    sinceItem = next ?? undefined;
  }

  const events = [...items.values()]
    .filter(({ date }) => date >= from && date < to)
    .sort((a, b) => a.sequenceId - b.sequenceId)
    .flatMap(toEvent);
  return { events, complete };
}
