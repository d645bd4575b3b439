import { dayAt } from '../../core/days.js';
import { entityKey } from '../../core/entities.js';
import { AppError } from '../../core/errors.js';
import type { Finding, Former, Meaning } from '../../core/planning.js';
import { reapplyAssignmentsTo } from '../../store/assignments.js';
import type { Database } from '../../store/database.js';
import { descriptionsNaming } from '../../store/descriptions.js';
import {
  entitiesById,
  fullFormOf,
  isTypeProject,
  rowsOfRemote,
  saveDetails,
  saveEntity,
  saveFormers,
  saveMerge,
  saveNotFound,
  type EntityRow,
} from '../../store/entities.js';
import { rebuildRoots } from '../../store/entity-tree.js';
import { listRules } from '../../store/link-rules.js';
import { decisionsOnKeys, moveDecisions, pinDecision } from '../../store/targets.js';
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
  const formersOf = (finding: Finding | undefined): Former[] =>
    (finding && 'formers' in finding && finding.formers) || [];
  const found = findings.flatMap((finding) => [
    ...(finding.outcome === 'found' ? [finding.details] : []),
    ...formersOf(finding).flatMap(({ meaning }) => ('remoteId' in meaning ? meaning : [])),
  ]);
  function save(meaning: Meaning): number {
    const id = saveEntity(db, meaning.entity);
    if (!('remoteId' in meaning)) return id;
    // Its row may have stood for another entity until now.
    if (fullFormOf(db, id) !== id) remapped.push(id);
    return saveDetails(db, meaning, meaning.hasSharedKey && outcomes.get(id) !== 'found' ? null : now);
  }

  // A decision that was made while its key could not be looked up is about what the key meant on that day.
  const decisions = decisionsOnKeys(db, [...outcomes.keys()]);
  const pins = asked.flatMap((row, index) => {
    const finding = findings[index];
    if (finding?.outcome !== 'found') return [];
    return decisions
      .filter(({ entityId }) => entityId === row.id)
      .map((decision) => {
        const meaning =
          formersOf(finding).find(({ until }) => dayAt(decision.createdAt) < until)?.meaning ?? finding.details;
        return { ...decision, entityId: saveEntity(db, meaning.entity) };
      });
  });

  // First every row that has lost its entity to a new name, since another entity may be about to take the old one.
  const moves = found.flatMap(({ entity, remoteId }) => {
    const to = saveEntity(db, entity);
    return rowsOfRemote(db, remoteId).flatMap((from) => (from === to ? [] : { from, to }));
  });
  moveDecisions(db, moves);
  for (const pin of pins) pinDecision(db, pin);
  const taken = new Set(found.map(({ entity }) => saveEntity(db, entity)));
  for (const { from, to } of moves) if (!taken.has(from)) remapped.push(...saveMerge(db, from, to, null));

  for (const [index, row] of asked.entries()) {
    const finding = findings[index];
    if (!finding) throw new AppError('INTERNAL_ERROR', `The look-up of ${row.key} gave no finding.`);
    if (finding.outcome === 'failed') continue;
    const formers = formersOf(finding).map(({ meaning, ...times }) => ({ id: save(meaning), ...times }));
    if (saveFormers(db, row.id, formers)) remapped.push(row.id);
    if (finding.outcome === 'found') {
      const fullFormId = save(finding.details);
      if (fullFormId !== row.id) remapped.push(...saveMerge(db, row.id, fullFormId, now, finding.typeIsProject));
    } else if (finding.outcome === 'missing' && row.merged_into !== null && isGone(row.merged_into)) {
      // Deleting an entity does not change what its short form meant, and its hours stay in one place.
      saveMerge(db, row.id, row.merged_into, now, isTypeProject(db, row.id));
    } else {
      if (row.merged_into !== null) remapped.push(row.id);
      saveNotFound(db, row.id, finding.outcome === 'ambiguous' ? finding.options.map(entityKey) : null, now);
    }
  }
  rebuildRoots(db, since);
  if (remapped.length + moves.length + pins.length === 0) return;
  linker.relink(descriptionsNaming(db, remapped));
  reapplyAssignmentsTo(db, [...remapped, ...moves.map(({ to }) => to), ...pins.map(({ entityId }) => entityId)]);
  // Rules and title matches lead to entities too.
  if (moves.length > 0 || listRules(db).length > 0) linker.applyRules();
}
