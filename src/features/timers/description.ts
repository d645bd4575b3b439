import { entityKey, type EntityIdentity } from '../../core/entities.js';
import { AppError } from '../../core/errors.js';
import { formatReference, parseReference, type ReferenceOptions } from '../../core/references.js';
import { oneLine, truncate } from '../../core/text.js';

/** Toggl refuses a description of over 3,000 characters. Counting bytes is safe however it counts them. */
export const MAX_DESCRIPTION_BYTES = 3000;
const MAX_PROJECT_LENGTH = 200;

export interface TimedEntity extends EntityIdentity {
  label: string;
  project: string | null;
  url: string | null;
}

/** The title gives way, never the reference. */
function withLabel(label: string, reference: string): string {
  const room = MAX_DESCRIPTION_BYTES - Buffer.byteLength(reference) - 1;
  const whole = oneLine(label).trim();
  let fitted = whole;
  for (let max = room; max > 0 && Buffer.byteLength(fitted) > room;) {
    fitted = truncate(whole, max);
    max -= Math.ceil((Buffer.byteLength(fitted) - room) / 3);
  }
  return `${fitted} ${reference}`.trim();
}

/**
 * A description that is checked to read back as this very entity. That is `Title #ID [DB] [TYPE] [PROJECT]`, unless
 * brackets cannot name it (a name with a bracket of its own, another workspace); then the URL stands in.
 */
export function describeEntity({ label, project, url, ...entity }: TimedEntity, options: ReferenceOptions): string {
  const key = entityKey(entity);
  const shortProject = project && truncate(oneLine(project), MAX_PROJECT_LENGTH);
  const references = [formatReference({ ...entity, project: shortProject }), formatReference(entity), url ?? ''];
  // A bare id loses to a qualified reference in its own title, and so may have to stand alone.
  const description = [...references.map((reference) => withLabel(label, reference)), ...references].find((text) => {
    const read = Buffer.byteLength(text) <= MAX_DESCRIPTION_BYTES && parseReference(text, options);
    return read && entityKey(read) === key;
  });
  if (description !== undefined) return description;
  throw new AppError(
    'INVALID_PARAMS',
    `No description would be read back as ${truncate(key, 100)}. Give its URL, or a full reference such as #456 [Scrum] [Task].`,
  );
}
