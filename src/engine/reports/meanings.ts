import { spanOfDays, type Range } from '../../core/days.js';
import type { EntityIdentity } from '../../core/entities.js';
import { AppError } from '../../core/errors.js';
import { fitOf, quoted } from '../../core/names.js';
import type { Database } from '../../store/database.js';
import { ALL_DAYS } from '../../store/days.js';
import type { EntityRow } from '../../store/entities.js';
import { subtreeOf } from '../../store/entity-tree.js';
import { findPersonIds, peopleById } from '../../store/people.js';
import type { Days, SelectContext } from './days.js';
import { QUERIES } from './queries.js';
import type { SelectionInput } from './selection-input.js';
import { toUser, type Metadata } from './shapes.js';
import { hasEntries } from './sql/selection.js';

// What the names in a question were taken to mean, and what its asker should know of that.

export async function findTitled(
  { reader }: SelectContext,
  title: string,
  past: Days,
  range: Range,
  userIds: number[] | undefined,
): Promise<EntityRow> {
  const selection = { range: spanOfDays([range.start, range.end, past.range.start, past.range.end].sort()), userIds };
  return reader.run(QUERIES.entityTitled, { selection, title }).catch((error: unknown) => {
    if (past.freshness.complete || !(error instanceof AppError)) throw error;
    throw new AppError(error.code, [error.message, ...past.freshness.warnings].join(' '));
  });
}

type Resolved = NonNullable<Metadata['resolved']>;

export function resolvedIn(
  db: Database,
  { user_id: asked }: SelectionInput,
  userIds: number[] = [],
  titled?: EntityRow,
): Resolved {
  const isName = asked !== undefined && findPersonIds(db, asked).length === 0;
  const [user] = isName ? peopleById(db, userIds).values() : [];
  return { ...(user && { user: toUser(user) }), ...(titled && { entity: { key: titled.key, title: titled.title } }) };
}

/** A file or a page shows warnings, and not what was resolved. */
export function guesses(
  input: SelectionInput,
  { user, entity }: Resolved,
  read: EntityIdentity | null | undefined,
): string[] {
  const { user_id: name = '', entity: title = '' } = input;
  const took = (asked: string, meaning: string): string => `${quoted(asked)} was taken to mean ${meaning}.`;
  const isIdInText = read && 'form' in read && read.form === 'bare' && title.trim() !== `#${read.id}`;
  return [
    user?.name && ['start', 'part'].includes(fitOf(name, user.name) ?? '') && took(name, quoted(user.name)),
    entity?.title && fitOf(title, entity.title) !== 'whole' && took(title, `${quoted(entity.title)}, ${entity.key}`),
    isIdInText && took(title, `#${read.id}. For work of that title, give its key`),
  ].filter((warning) => typeof warning === 'string' && warning !== '') as string[];
}

export function entityWarnings(
  db: Database,
  key: string,
  row: EntityRow | undefined,
  visible: number[] | undefined,
): string[] {
  if (visible) {
    // The same words whether or not the entity exists, since its existence would tell what others have worked on.
    const entityIds = row ? subtreeOf(db, row.id).map(({ id }) => id) : [];
    const isTheirs = hasEntries(db, { range: ALL_DAYS, userIds: visible, entityIds });
    return isTheirs ? [] : [`None of your entries fetched so far refers to ${key}.`];
  }
  if (!row) return [`No entry fetched so far refers to ${key}.`];
  return row.found === 0 ? [`${row.key} ${row.ambiguous ? 'is ambiguous' : 'was not found'}.`] : [];
}
