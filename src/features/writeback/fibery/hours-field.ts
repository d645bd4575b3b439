import { UnknownOutcome } from '../../../connectors/client.js';
import { displayName, fieldsCalled, labelOf, splitName } from '../../../connectors/fibery/names.js';
import type { FiberyDatabase, FiberyField } from '../../../connectors/fibery/schema.js';
import { whyUnwritable } from '../../../connectors/fibery/writer.js';
import { AppError } from '../../../core/errors.js';
import type { Settings } from '../../../core/settings/index.js';
import { foldName } from '../../../core/text.js';
import type { Fibery } from '../../../engine/catalog/fibery/fibery.js';

/** Under which a field's values are remembered. Another field or workspace starts afresh. */
export function destinationOf({ FIBERY_URL: url = '' }: Settings, name: string): string {
  return `fibery ${url} ${foldName(name)}`;
}

/** Why hours cannot go into this database's field of that name. A database without one has no such problem. */
export function problemWithField(database: FiberyDatabase, name: string): string | undefined {
  const [field, rival] = fieldsCalled(database, name);
  if (!field) return undefined;
  if (rival) {
    return `${displayName(database)} has several fields called "${name}". Give the full name, such as "${field.name}".`;
  }
  const wholeOnly = `The field "${labelOf(field)}" of ${displayName(database)} holds whole numbers only.`;
  return whyUnwritable(database, field) ?? (field.type === 'fibery/int' ? wholeOnly : undefined);
}

/** The one field of that name, if there is one. Throws if hours cannot go into it. */
export function hoursField(database: FiberyDatabase, name: string): FiberyField | undefined {
  const problem = problemWithField(database, name);
  if (problem) throw new AppError('INVALID_PARAMS', `${problem} Set FIBERY_HOURS_FIELD to a plain decimal field.`);
  return fieldsCalled(database, name)[0];
}

export async function addHoursField(fibery: Fibery, database: FiberyDatabase, name: string): Promise<FiberyField> {
  const lookAgain = async (): Promise<FiberyField | undefined> =>
    hoursField((await fibery.schema.renew({})).find(({ id }) => id === database.id) ?? database, name);
  const meanwhile = await lookAgain();
  if (meanwhile) return meanwhile;
  await fibery.writer
    .createNumberField(database, { label: splitName(name)[1], unit: 'h' }, {})
    .catch((error: unknown) => {
      if (!(error instanceof UnknownOutcome)) throw error;
    });
  const field = await lookAgain();
  if (field) return field;
  throw new AppError('API_ERROR', `Fibery did not add the field "${name}" to ${displayName(database)}. Try again.`);
}
