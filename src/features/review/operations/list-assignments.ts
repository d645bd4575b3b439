import { z } from 'zod';
import { isAllTime } from '../../../core/periods.js';
import { decodeCursor, encodeCursor } from '../../../engine/reports/cursor.js';
import { resolveUsers } from '../../../engine/reports/people.js';
import { findAssignments } from '../../../store/assignments.js';
import { count, filterInput, MAX_PAGE_SIZE, rangeInput, text } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { assignmentSchema, toAssignment } from '../shapes.js';

const DEFAULT_PAGE_SIZE = 100;

export const listAssignments = defineOperation({
  name: 'list_assignments',
  title: 'List assignments',
  description:
    'The assignments, newest first, each with the stored time that follows it now. A period keeps those with an entry in it.',
  input: z.strictObject({
    ...rangeInput,
    period: rangeInput.period.describe('Instead of dates, such as last-week or 2026-10'),
    user_id: filterInput.user_id,
    limit: count(MAX_PAGE_SIZE).default(DEFAULT_PAGE_SIZE).describe(`Default ${DEFAULT_PAGE_SIZE}`),
    cursor: text.optional().describe('metadata.next_cursor of the page before'),
  }),
  output: z.array(assignmentSchema),
  access: 'read',
  personal: true,
  route: { method: 'GET', path: '/api/v1/assignments' },
  async run({ user_id: asked, limit, cursor, ...days }, { services: { db, mirror }, caller, wait }) {
    const hasRange = (days.start_date ?? days.end_date ?? days.period) !== undefined && !isAllTime(days.period);
    const found = findAssignments(db, {
      range: hasRange ? await mirror.resolveRange(days, wait) : undefined,
      userIds: resolveUsers(db, asked, caller.person),
      before: cursor === undefined ? undefined : decodeCursor(cursor, z.int()),
      limit: limit + 1,
    });
    const more = found.length > limit && { next_cursor: encodeCursor(found[limit - 1]?.id) };
    return { data: found.slice(0, limit).map(toAssignment), metadata: { ...more } };
  },
});
