import { z } from 'zod';
import { dueString, MAX_TITLE_LENGTH, nonEmptyText } from '../fields.js';
import { lastNextId } from '../last-next.js';
import { planCompletion, planDeletion, planMove, planRename, planReopening, planReschedule } from '../plans.js';
import { taskName } from './flag-fields.js';
import { defineSelectionChange } from './selection-change.js';

export const completeTasks = defineSelectionChange({
  verb: 'complete',
  description: 'Complete tasks, by default the one that next last gave; a recurring one moves to its next date',
  input: {},
  defaultTask: lastNextId,
  plan: planCompletion,
});

export const uncompleteTasks = defineSelectionChange({
  verb: 'uncomplete',
  description: 'Reopen completed tasks',
  input: {},
  completed: true,
  plan: planReopening,
});

export const deleteTasks = defineSelectionChange({
  verb: 'delete',
  description: 'Delete tasks, with their subtasks',
  input: {},
  alwaysConfirm: true,
  plan: planDeletion,
});

export const rescheduleTasks = defineSelectionChange({
  verb: 'reschedule',
  description: 'Give tasks another due date',
  input: { to: dueString },
  plan: (context, tasks, { to }) => planReschedule(context, tasks, to),
});

export const renameTasks = defineSelectionChange({
  verb: 'rename',
  description: 'Change the title of a task, or a part of many titles',
  input: { to: z.string(), replace: nonEmptyText(MAX_TITLE_LENGTH).optional() },
  plan: (_context, tasks, { to, replace }) => planRename(tasks, to, replace),
});

export const moveTasks = defineSelectionChange({
  verb: 'move',
  description: 'Move tasks, with their subtasks, to a project, a section or another task',
  input: { to: z.string().optional(), section: z.string().optional(), under: taskName.optional() },
  plan: planMove,
});
