import { entityKey } from '../../core/entities.js';
import { AppError } from '../../core/errors.js';
import type { Finding } from '../../core/planning.js';
import type { Database } from '../../store/database.js';
import { descriptionsNaming } from '../../store/descriptions.js';
import {
  entitiesById,
  isTypeProject,
  rowsOfRemote,
  saveDetails,
  saveEntity,
  saveFormer,
  saveMerge,
  saveNotFound,
  type EntityRow,
} from '../../store/entities.js';
import { rebuildRoots } from '../../store/entity-tree.js';
import { listRules, moveRules } from '../../store/link-rules.js';
import type { Linker } from './linker.js';

/** Stores what a planner said of some entities, and links again whatever that changes. Call it in a transaction. */
export function saveFindings(
  { db, linker }: { db: Database; linker: Linker },
  asked: EntityRow[],
  findings: Finding[],
  { since, now }: { since: number; now: number },
): void {
  const remapped: number[] = [];
  const outcomes = new Map(asked.map(({ id }, index) => [id, findings[index]?.outcome]));
  const isGone = (id: number): boolean =>
    outcomes.has(id) ? outcomes.get(id) === 'missing' : entitiesById(db, [id])[0]?.found === 0;
  const found = findings.flatMap((finding) =>
    finding.outcome === 'found' ? [finding.details, ...(finding.former ? [finding.former.details] : [])] : [],
  );

  // First every row that has lost its entity to a new name, since another entity may be about to take the old one.
  const moves = found.flatMap(({ entity, remoteId }) => {
    const to = saveEntity(db, entity);
    return rowsOfRemote(db, remoteId).flatMap((from) => (from === to ? [] : { from, to }));
  });
  moveRules(db, moves);
  const taken = new Set(found.map(({ entity }) => saveEntity(db, entity)));
  for (const { from, to } of moves) if (!taken.has(from)) remapped.push(...saveMerge(db, from, to, now));

  for (const [index, row] of asked.entries()) {
    const finding = findings[index];
    if (!finding) throw new AppError('INTERNAL_ERROR', `The look-up of ${row.key} gave no finding.`);
    if (finding.outcome === 'failed') continue;
    if (finding.outcome === 'found') {
      const { details, former, typeIsProject } = finding;
      const fullFormId = saveDetails(db, details, now);
      if (fullFormId !== row.id) remapped.push(...saveMerge(db, row.id, fullFormId, now, typeIsProject));
      const earlier = former && { id: saveDetails(db, former.details, now), until: former.until };
      if (saveFormer(db, row.id, earlier) || (fullFormId === row.id && row.merged_into !== null)) remapped.push(row.id);
    } else if (finding.outcome === 'missing' && row.merged_into !== null && isGone(row.merged_into)) {
      // Deleting an entity does not change what its short form meant, and its hours stay in one place.
      saveMerge(db, row.id, row.merged_into, now, isTypeProject(db, row.id));
    } else {
      if (saveFormer(db, row.id, undefined) || row.merged_into !== null) remapped.push(row.id);
      saveNotFound(db, row.id, finding.outcome === 'ambiguous' ? finding.options.map(entityKey) : null, now);
    }
  }
  rebuildRoots(db, since);
  if (remapped.length === 0 && moves.length === 0) return;
  linker.relink(descriptionsNaming(db, remapped));
  // Rules and title matches lead to entities too.
  if (moves.length > 0 || listRules(db).length > 0) linker.applyRules();
}
