import { AppError } from '../../core/errors.js';
import { quoted } from '../../core/names.js';
import { findEntityInput } from '../../core/references.js';
import { entitiesById, saveEntity, type EntityRow } from '../../store/entities.js';
import type { Context } from '../../surfaces/operations/operation.js';
import { select } from '../../surfaces/operations/reporting.js';

export interface FoundEntity {
  /** Undefined for a key that no entry and no planner knows. */
  row: EntityRow | undefined;
  /** Its id, with a row made if need be. */
  save(): number;
  warnings: string[];
}

/** By a title, a key, a reference or a URL, as in reports. */
export async function findEntityNamed(entity: string, context: Context): Promise<FoundEntity> {
  const { db, catalog, linker } = context.services;
  const identity = findEntityInput(entity, linker.referenceOptions);
  if (identity) {
    const { row, warnings } = await catalog.lookUp(identity, context.wait);
    return { row, save: () => row?.id ?? saveEntity(db, identity), warnings };
  }
  const input = { entity, period: 'all-time', include_descendants: true };
  const { entityId, freshness } = await select(input, context);
  if (entityId === undefined) throw new AppError('NOT_FOUND', `No entity is called ${quoted(entity)}.`);
  return { row: entitiesById(db, [entityId])[0], save: () => entityId, warnings: freshness.warnings };
}
