import { z } from 'zod';
import { dueString, nonEmptyText, MAX_TITLE_LENGTH, taskId } from '../fields.js';
import { planCompletion, planMove, planRename, planReschedule } from '../plans.js';
import { defineSelectionChange } from './selection-change.js';

export const completeTasks = defineSelectionChange({
  verb: 'complete',
  description: 'Complete tasks; a recurring one moves to its next date',
  input: {},
  plan: planCompletion,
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
  input: { to: z.string().optional(), section: z.string().optional(), under: taskId.optional() },
  plan: planMove,
});
