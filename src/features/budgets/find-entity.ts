import { AppError } from '../../core/errors.js';
import { quoted } from '../../core/names.js';
import { findEntityInput } from '../../core/references.js';
import { chooseTarget } from '../../engine/catalog/targets.js';
import { entitiesById, type EntityRow } from '../../store/entities.js';
import type { Context } from '../../surfaces/operations/operation.js';
import { select } from '../../surfaces/operations/reporting.js';

export interface FoundEntity {
  /** Undefined for a key that no entry and no planner knows. */
  row: EntityRow | undefined;
  /** Its id, with a row made if need be. */
  save(): number | null;
  warnings: string[];
}

/** By a title, a key, a reference or a URL, as in reports. */
export async function findEntityNamed(entity: string, context: Context): Promise<FoundEntity> {
  const { services, wait } = context;
  if (findEntityInput(entity, services.linker.referenceOptions) !== null) {
    const target = await chooseTarget(services, { entity }, wait);
    return { row: target.row, save: () => target.save().entityId, warnings: target.warnings };
  }
  const input = { entity, period: 'all-time', include_descendants: true };
  const { entityId, freshness } = await select(input, context);
  if (entityId === undefined) throw new AppError('NOT_FOUND', `No entity is called ${quoted(entity)}.`);
  return { row: entitiesById(services.db, [entityId])[0], save: () => entityId, warnings: freshness.warnings };
}
