import { z } from 'zod';
import { isCalled } from '../../connectors/fibery/names.js';
import { groupBy } from '../../core/collections.js';
import { compareText } from '../../core/text.js';
import type { Database } from '../../store/database.js';
import { entitiesById } from '../../store/entities.js';
import { unsureReferences } from '../catalog/handovers.js';
import { LINKING_REFERENCE, oddLabels, type OddLabel } from '../catalog/labels.js';
import { sumTotals, TIME_SUMS, totalsSchema, toTotals, type Total } from './measures.js';
import { selectedEntries, type Selection } from './sql/selection.js';

/** Fewer references than this to an unknown database are more likely typing mistakes than a name in use. */
const MIN_REFERENCES = 3;

export const aliasSchema = z.object({
  name: z.string().describe('As the references have it'),
  references: z.number(),
  ...totalsSchema.shape,
  alias: z.string().nullable().describe('An item for FIBERY_ALIASES, if the database that they mean can be told'),
});

type Mismatch = OddLabel & Total;

/** The odd labels that the selection has time on, longest first. */
function withTime(db: Database, selection: Selection, labels: OddLabel[]): Mismatch[] {
  if (labels.length === 0) return [];
  const { from, params } = selectedEntries({
    ...selection,
    entityIds: labels.map(({ entityId }) => entityId).filter((id) => selection.entityIds?.includes(id) ?? true),
  });
  const sums = db.all<Total & { descriptionId: number; entityId: number }>(
    `SELECT ${LINKING_REFERENCE} AS descriptionId, e.entity_id AS entityId, ${TIME_SUMS.ofEntries}
     ${from} AND e.matched_by = 'reference' GROUP BY 1, 2`,
    params,
  );
  const byLabel = new Map(sums.map((sum) => [`${sum.descriptionId} ${sum.entityId}`, sum]));
  return labels
    .flatMap((label) =>
      [byLabel.get(`${label.descriptionId} ${label.entityId}`) ?? []].flat().map((sum) => ({ ...label, ...sum })),
    )
    .sort((a, b) => b.seconds - a.seconds);
}

/** What may be the wrong one of two entities. */
export interface Doubt extends Total {
  entityId: number;
  label: string;
  otherKey: string;
  otherTitle: string;
  reason: 'title' | 'rename';
}

/** `known` are doubts that a label has raised already. */
function duringRenames(db: Database, selection: Selection, known: Doubt[]): Doubt[] {
  const { from, params } = selectedEntries(selection);
  return unsureReferences(db, selection.range).flatMap(({ entryIds, entityId, label, otherKey, otherTitle }) => {
    if (known.some((doubt) => doubt.entityId === entityId && doubt.label === label)) return [];
    const total = db.one<Total>(
      `SELECT ${TIME_SUMS.ofEntries} ${from} AND e.id IN (SELECT value FROM json_each(@ids))`,
      {
        ...params,
        ids: JSON.stringify(entryIds),
      },
    );
    return total.entries > 0
      ? { ...total, entityId, label, otherKey, otherTitle: otherTitle ?? '', reason: 'rename' }
      : [];
  });
}

/** The database whose titles most labels are. Failing that, the only one that has every id, or the only such of that name. */
function likelyDatabase(references: Mismatch[], type: string): string | undefined {
  const votes = [
    ...groupBy(
      references.flatMap(({ likelyName }) => likelyName ?? []),
      (name) => name,
    ),
  ].sort(([, a], [, b]) => b.length - a.length);
  if (votes[0] && votes[0][1].length > (votes[1]?.[1].length ?? 0)) return votes[0][0];
  const lists = references.map(({ holders }) => JSON.parse(holders ?? '[]') as string[]);
  const holders = (lists[0] ?? []).filter((name) => lists.every((list) => list.includes(name)));
  const [only, another] = holders.length === 1 ? holders : holders.filter((name) => isCalled({ name }, type));
  return another ? undefined : only;
}

/** `unknownIds` are the entities whose names fit no database. */
export function findWrongReferences(
  db: Database,
  selection: Selection,
  unknownIds: readonly number[],
): { mismatched: Doubt[]; aliases: z.output<typeof aliasSchema>[] } {
  const unknown = new Set(unknownIds);
  const odd = withTime(
    db,
    selection,
    oddLabels(db, selection.range).filter(({ likelyKey, entityId }) => likelyKey !== null || unknown.has(entityId)),
  );
  const byName = groupBy(
    odd.filter(({ entityId }) => unknown.has(entityId)),
    ({ key }) => key.slice(0, key.lastIndexOf('/')),
  );
  const aliases = [...byName.values()].flatMap((own) => {
    const ids = [...new Set(own.map(({ entityId }) => entityId))];
    const [row] = entitiesById(db, ids).sort((a, b) => compareText(a.key, b.key));
    const isInUse =
      ids.length >= MIN_REFERENCES ||
      sumTotals(own).entries >= 2 * MIN_REFERENCES ||
      own.some(({ title }) => title !== null);
    if (!row || !isInUse) return [];
    const name = [row.database, row.type].filter(Boolean).join('/');
    const target = selection.hidesOthers ? undefined : likelyDatabase(own, row.type ?? name);
    return { name, references: ids.length, ...toTotals(sumTotals(own)), alias: target ? `${name}=${target}` : null };
  });
  const byTitle = odd
    .filter(({ entityId }) => !unknown.has(entityId))
    .map((one): Doubt => ({
      ...one,
      otherKey: one.likelyKey ?? '',
      otherTitle: one.likelyTitle ?? '',
      reason: 'title',
    }));
  return {
    mismatched: [...byTitle, ...duringRenames(db, selection, byTitle)].sort((a, b) => b.seconds - a.seconds),
    aliases: aliases.sort((a, b) => b.duration_seconds - a.duration_seconds || compareText(a.name, b.name)),
  };
}

export function aliasAdvice({ name, alias }: z.output<typeof aliasSchema>): string {
  return `Add "${alias ?? `${name}=Space/Database`}" to FIBERY_ALIASES${alias ? '' : ', with the database that they mean'}.`;
}
