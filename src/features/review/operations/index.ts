import { assignTime } from './assign-time.js';
import { evaluateSuggestions } from './evaluate-suggestions.js';
import { getReview } from './get-review.js';
import { listAssignments } from './list-assignments.js';
import { searchWork } from './search-work.js';
import { undoAssignment } from './undo-assignment.js';

export const reviewOperations = [
  getReview,
  assignTime,
  listAssignments,
  undoAssignment,
  searchWork,
  evaluateSuggestions,
];
