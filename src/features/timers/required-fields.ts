import type { RequiredField } from '../../connectors/toggl/timer-fields.js';
import { AppError } from '../../core/errors.js';
import type { EntryFields } from './entry-fields.js';
import type { TogglLists } from './toggl-lists.js';

const inWords = (parts: string[]): string => new Intl.ListFormat('en-GB').format(parts);
const described = (missing: RequiredField[]): string => inWords(missing.map((name) => `a ${name}`));

function lacking(required: RequiredField[], { projectId, taskId, tags }: EntryFields): RequiredField[] {
  const has = { project: projectId !== null, task: taskId !== null, tag: tags.length > 0 };
  return required.filter((name) => !has[name]);
}

/** Throws unless Toggl would let this timer stop. Returns warnings. `notes` say why a field is missing. */
export async function checkRequiredFields(
  { required }: TogglLists,
  fields: EntryFields,
  notes: string[],
): Promise<string[]> {
  const known = required.known();
  if (known && lacking(known, fields).length === 0) return [];
  let missing: RequiredField[];
  try {
    missing = lacking(await required.fetch(), fields);
  } catch (error) {
    if (!(error instanceof AppError) || error.code !== 'API_ERROR') throw error;
    // Few workspaces require anything, so not knowing is no reason to lose someone's time.
    if (!known) return [`The workspace's required fields could not be checked. ${error.message}`];
    missing = lacking(known, fields);
  }
  if (missing.length === 0) return [];
  const advice =
    `This Toggl workspace requires ${described(missing)} on every entry, and would not let the timer stop without. ` +
    `Give ${inWords(missing.map((name) => `--${name}`))}.`;
  throw new AppError('INVALID_PARAMS', [advice, ...notes].join(' '));
}

/** Why Toggl refused to stop this timer, if a required field is the reason. */
export async function explainRefusedStop(
  { required }: TogglLists,
  running: EntryFields,
): Promise<AppError | undefined> {
  const missing = lacking(await required.fetch().catch(() => []), running);
  if (missing.length === 0) return undefined;
  return new AppError(
    'API_ERROR',
    `Toggl will not stop the running timer, because the workspace requires ${described(missing)} on every entry. ` +
      'Complete the entry in Toggl, and stop it then.',
  );
}
