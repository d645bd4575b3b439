import type { Operation } from '../../../surfaces/operations/operation.js';
import { addTask } from './add-task.js';
import {
  completeTasks,
  deleteTasks,
  moveTasks,
  renameTasks,
  rescheduleTasks,
  uncompleteTasks,
} from './change-tasks.js';
import { commentOnTask, editTask } from './edit-task.js';
import { findTasks } from './find-tasks.js';
import { rankTasks } from './rank-tasks.js';
import { todoistBulkTasks } from './todoist-bulk-tasks.js';
import { todoistComments } from './todoist-comments.js';
import { todoistFilters } from './todoist-filters.js';
import { todoistLabels } from './todoist-labels.js';
import { todoistProjects } from './todoist-projects.js';
import { todoistReminders } from './todoist-reminders.js';
import { todoistSections } from './todoist-sections.js';
import { todoistTasks } from './todoist-tasks.js';
import { viewTask } from './view-task.js';

export const taskOperations: readonly Operation[] = [
  todoistTasks,
  todoistBulkTasks,
  todoistProjects,
  todoistSections,
  todoistComments,
  todoistFilters,
  todoistReminders,
  todoistLabels,
  findTasks,
  rankTasks,
  viewTask,
  addTask,
  editTask,
  commentOnTask,
  completeTasks,
  uncompleteTasks,
  rescheduleTasks,
  renameTasks,
  moveTasks,
  deleteTasks,
];
