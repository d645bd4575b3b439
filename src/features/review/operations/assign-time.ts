import { z } from 'zod';
import type { Caller } from '../../../core/callers.js';
import { AppError } from '../../../core/errors.js';
import { listed } from '../../../core/names.js';
import { chooseTarget } from '../../../engine/catalog/targets.js';
import { resolveUsers } from '../../../engine/reports/people.js';
import { entriesById } from '../../../engine/reports/sql/entry-lists.js';
import { findAssignments, saveAssignment } from '../../../store/assignments.js';
import type { Database } from '../../../store/database.js';
import { targetInput } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { warningsIfNotKept } from '../../../surfaces/operations/reporting.js';
import { assignmentSchema, entryIdsInput, toAssignment } from '../shapes.js';

/** A caller limited to one person gets the same answer whether or not another's entry exists. */
function requireEntries(db: Database, ids: number[], caller: Caller): void {
  const own = resolveUsers(db, undefined, caller.person);
  const stored = entriesById(db, ids);
  const refused = ids.filter((id) => !stored.has(id) || own?.includes(stored.get(id)?.userId ?? -1) === false);
  if (refused.length === 0) return;
  const named = listed(refused.map(String));
  throw own
    ? new AppError('FORBIDDEN', `You may assign one person's entries only, and these are not among them: ${named}.`)
    : new AppError(
        'NOT_FOUND',
        `No stored entry has the id ${named}, so nothing was assigned. Ask for the review again.`,
      );
}

export const assignTime = defineOperation({
  name: 'assign_time',
  title: 'Assign time entries',
  description:
    'Counts these entries towards an entity, or as overhead, whatever else links them. Toggl is not changed.',
  input: z.strictObject({ entry_ids: entryIdsInput.describe('From get_review'), ...targetInput }),
  output: assignmentSchema,
  access: 'write',
  personal: true,
  changes: { where: 'store', destructive: false, idempotent: true },
  route: { method: 'POST', path: '/api/v1/assignments' },
  tool: true,

  async run({ entry_ids: given, ...named }, { services, caller, wait }) {
    const { db, clock } = services;
    const ids = [...new Set(given)];
    requireEntries(db, ids, caller);
    const target = await chooseTarget(services, named, wait);
    if (target.row?.found === 0)
      throw new AppError('NOT_FOUND', `${target.row.key} was not found, so nothing was assigned.`);
    const [assignment] = db.write(() => {
      requireEntries(db, ids, caller);
      return findAssignments(db, { id: saveAssignment(db, ids, target.save(), clock.now()) });
    });
    if (!assignment) throw new Error('An assignment vanished within its transaction.');
    return {
      data: toAssignment(assignment),
      metadata: { warnings: [...target.warnings, ...warningsIfNotKept(services)] },
    };
  },
});
