import type { Command } from 'commander';
import { oneLine } from '../../core/text.js';
import { addCommand, addInputFlags, addSourceFlags, inputFrom } from '../../surfaces/cli/flags.js';
import { runOperation } from '../../surfaces/cli/session.js';
import { describeTime } from '../links/index.js';
import { assignTime } from './operations/assign-time.js';
import { evaluateSuggestions } from './operations/evaluate-suggestions.js';
import { getReview } from './operations/get-review.js';
import { listAssignments } from './operations/list-assignments.js';
import { searchWork } from './operations/search-work.js';
import { undoAssignment } from './operations/undo-assignment.js';
import type { Assigned } from './shapes.js';
import { renderAssignments, renderEvaluation, renderReview, renderWork } from './terminal.js';
import { nameOfTarget } from './wording.js';

const summaryOf = (assigned: Assigned): string => oneLine(`${describeTime(assigned)} to ${nameOfTarget(assigned)}`);
const renderAssigned = (assigned: Assigned): string =>
  `Assigned ${summaryOf(assigned)}.\nTo take it back, run \`hourbridge review undo ${assigned.id}\`.`;

export function register(program: Command): void {
  const review = addCommand(program, 'review', 'List the time that is still to review, with suggestions', [
    'review --period last-week --user ana',
    'review assign 4001,4002 fibery:scrum/task/456',
    'review --evaluate --period last-90-days',
  ]).enablePositionalOptions();
  addSourceFlags(addInputFlags(review, getReview))
    .option('--evaluate', 'Instead, measure how often the suggestions are right on your own references')
    .action(({ evaluate }: { evaluate?: boolean }) =>
      evaluate
        ? runOperation(review, evaluateSuggestions, renderEvaluation, { patient: true })
        : runOperation(review, getReview, renderReview),
    );
  // A flag that a subcommand shares with the list is taken by the list, wherever it stands.
  const inherited = (command: Command): Record<string, unknown> => ({ ...inputFrom(review), ...inputFrom(command) });

  const search = addCommand(review, 'search <words...>', 'Find work that was not suggested', [
    'review search checkout page',
  ]);
  addSourceFlags(addInputFlags(search, searchWork, ['search'])).action((words: string[]) =>
    runOperation(search, searchWork, renderWork, { input: { ...inherited(search), search: words.join(' ') } }),
  );

  const assign = addCommand(review, 'assign <entry-ids> [entity]', 'Count entries towards an entity, or as overhead', [
    'review assign 4001,4002 fibery:scrum/task/456',
    'review assign 4003 --overhead Meetings',
  ]);
  addInputFlags(assign, assignTime, ['entry_ids', 'entity']).action((ids: string, entity: string | undefined) =>
    runOperation(assign, assignTime, renderAssigned, {
      input: { ...inherited(assign), entry_ids: ids, entity },
      needsDatabase: true,
    }),
  );

  const list = addCommand(review, 'assignments', 'List the assignments, newest first', [
    'review assignments --period last-week',
  ]);
  addInputFlags(list, listAssignments).action(() =>
    runOperation(list, listAssignments, renderAssignments, { input: inherited(list), needsDatabase: true }),
  );

  const undo = addCommand(review, 'undo <id>', 'Undo an assignment', ['review undo 12']).action((id: string) =>
    runOperation(undo, undoAssignment, (assigned) => `Undid the assignment of ${summaryOf(assigned)}.`, {
      input: { id },
      needsDatabase: true,
    }),
  );
  // Their help would otherwise offer the flags of the list.
  for (const command of review.commands) command.configureHelp({ showGlobalOptions: false });
}
