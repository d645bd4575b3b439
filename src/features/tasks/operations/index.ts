import type { Operation } from '../../../surfaces/operations/operation.js';
import { todoistFilters, todoistLabels, todoistProjects, todoistSections } from './organizing-tools.js';
import { todoistBulkTasks } from './todoist-bulk-tasks.js';
import { todoistComments } from './todoist-comments.js';
import { todoistReminders } from './todoist-reminders.js';
import { todoistTasks } from './todoist-tasks.js';

export const taskOperations: readonly Operation[] = [
  todoistTasks,
  todoistBulkTasks,
  todoistProjects,
  todoistSections,
  todoistComments,
  todoistFilters,
  todoistReminders,
  todoistLabels,
];
