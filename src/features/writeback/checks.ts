import { fieldsCalled } from '../../connectors/fibery/names.js';
import type { FiberyDatabase } from '../../connectors/fibery/schema.js';
import { attempt, type Check } from '../../core/checks.js';
import type { Settings } from '../../core/settings/index.js';
import type { Fibery } from '../../engine/catalog/fibery/fibery.js';
import { fieldKind, findNamedFields, listNames } from '../../engine/catalog/fibery/named-fields.js';
import { problemWithField } from './fibery/hours-field.js';

const SETTING = 'FIBERY_HOURS_FIELD';

function judge(databases: FiberyDatabase[], name: string, settings: Settings): Omit<Check, 'name'> {
  const holders = databases.filter((database) => fieldsCalled(database, name).length > 0);
  if (holders.length === 0) {
    const message = `No database has a field "${name}". Check the name, or add it: hourbridge writeback --apply --create-field`;
    return { status: 'failed', message };
  }
  const [problem] = holders.flatMap((database) => problemWithField(database, name) ?? []);
  const writable = holders.filter((database) => !problemWithField(database, name));
  if (writable.length === 0) return { status: 'failed', message: `${problem} Choose a plain decimal field.` };

  const hoursKind = fieldKind('hours field', (field) => writable.some((one) => fieldsCalled(one, name)[0] === field));
  if (settings.FIBERY_ESTIMATE_FIELD.some((given) => findNamedFields(writable, given, hoursKind).found.length > 0)) {
    const message = 'FIBERY_ESTIMATE_FIELD names the same field, so hours would replace the estimates. Choose another.';
    return { status: 'failed', message };
  }
  const message = `Hours go to ${listNames(writable)}.`;
  return problem
    ? { status: 'warning', message: `${message} ${problem} Write-back fails for time tracked there.` }
    : { status: 'ok', message };
}

/** It goes by the schema that the check of the connection has just read. */
export async function checkHoursField({
  settings,
  fibery,
}: {
  settings: Settings;
  fibery: Fibery | undefined;
}): Promise<Check[]> {
  const name = settings[SETTING];
  if (!name) return fibery ? [{ name: SETTING, status: 'skipped', message: 'Not set, so no hours go to Fibery.' }] : [];
  return [
    await attempt(SETTING, () => {
      if (!fibery) return { status: 'failed', message: 'It needs FIBERY_URL and FIBERY_API_TOKEN.' };
      const databases = fibery.schema.known();
      return databases ? judge(databases, name, settings) : { status: 'skipped', message: 'Fibery could not be read.' };
    }),
  ];
}
