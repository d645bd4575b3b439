import { z } from 'zod';
import { AppError } from '../../../core/errors.js';
import { resolveUsers } from '../../../engine/reports/people.js';
import { deleteAssignment, findAssignments } from '../../../store/assignments.js';
import { descriptionsById } from '../../../store/descriptions.js';
import { id } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { assignmentSchema, toAssignment } from '../shapes.js';

export const undoAssignment = defineOperation({
  name: 'undo_assignment',
  title: 'Undo an assignment',
  description: 'Its entries go back to what they were before.',
  input: z.strictObject({ id: id.describe('From assign_time') }),
  output: assignmentSchema,
  access: 'write',
  personal: true,
  changes: { where: 'store', destructive: true, idempotent: true },
  route: { method: 'DELETE', path: '/api/v1/assignments/{id}' },
  tool: true,
  run: (input, { services: { db, linker }, caller }) =>
    db.write(() => {
      const userIds = resolveUsers(db, undefined, caller.person);
      const [assignment] = /^\d{1,15}$/.test(input.id) ? findAssignments(db, { id: Number(input.id), userIds }) : [];
      if (!assignment)
        throw new AppError('NOT_FOUND', 'No assignment has that id. List the assignments to see their ids.');
      linker.relink(descriptionsById(db, deleteAssignment(db, assignment.id)));
      return { data: toAssignment(assignment) };
    }),
});
