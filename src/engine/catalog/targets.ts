import { AppError } from '../../core/errors.js';
import { parseEntityInput } from '../../core/references.js';
import { foldText, oneLine } from '../../core/text.js';
import type { Wait } from '../../core/wait.js';
import type { Database } from '../../store/database.js';
import { saveEntity, type EntityRow } from '../../store/entities.js';
import { overheadNames, type Target } from '../../store/targets.js';
import type { Catalog } from './catalog.js';
import type { Linker } from './linker.js';

/** How overhead stands where an entity's key is expected. */
const OVERHEAD_KEY = 'overhead:';
const MAX_NAME_LENGTH = 100;

export const overheadKey = (name: string): string => OVERHEAD_KEY + name;

export interface ChosenTarget {
  /** Call it in the transaction that stores the decision. */
  save(): Target;
  /** The entity's row, if it is known. */
  row: EntityRow | undefined;
  warnings: string[];
}

function overheadNamed(db: Database, given: string): ChosenTarget {
  const name = oneLine(given).replace(/\s+/g, ' ').trim();
  // The filter takes true and false for any overhead and for none.
  if (name.length > MAX_NAME_LENGTH || ['', 'true', 'false'].includes(foldText(name))) {
    throw new AppError(
      'INVALID_PARAMS',
      `overhead must be a name such as "Meetings", of up to ${MAX_NAME_LENGTH} characters.`,
    );
  }
  const spelling = (): string => overheadNames(db).find((known) => foldText(known) === foldText(name)) ?? name;
  return { save: () => ({ entityId: null, overhead: spelling() }), row: undefined, warnings: [] };
}

/** What a rule or an assignment is to name. An entity is looked up first. */
export async function chooseTarget(
  { db, linker, catalog }: { db: Database; linker: Linker; catalog: Catalog },
  { entity, overhead }: { entity?: string | undefined; overhead?: string | undefined },
  wait: Wait,
): Promise<ChosenTarget> {
  if (overhead !== undefined && entity === undefined) return overheadNamed(db, overhead);
  if (entity === undefined || overhead !== undefined)
    throw new AppError('INVALID_PARAMS', 'Give either entity or overhead.');
  if (entity.startsWith(OVERHEAD_KEY)) return overheadNamed(db, entity.slice(OVERHEAD_KEY.length));

  const identity = parseEntityInput(entity, linker.referenceOptions);
  const { row, warnings } = await catalog.lookUp(identity, wait);
  if (row?.ambiguous) {
    const options = (JSON.parse(row.ambiguous) as string[]).join(', ');
    throw new AppError('INVALID_PARAMS', `${row.key} is ambiguous. Give one of ${options}.`);
  }
  return { save: () => ({ entityId: row?.id ?? saveEntity(db, identity), overhead: null }), row, warnings };
}
