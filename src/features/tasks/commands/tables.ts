import { oneLine, plural } from '../../../core/text.js';
import { paint } from '../../../surfaces/cli/output.js';
import { renderTable } from '../../../surfaces/cli/table.js';
import type { Plan } from '../operations/selection-change.js';
import type { Score } from '../ranking.js';
import type { SelectedTask } from '../selection.js';

export const NO_TASKS = 'No task matches.';

function dueOf({ due, due_local: local }: SelectedTask): string {
  return (local?.slice(0, 16).replace('T', ' ') ?? '') + (due?.is_recurring ? ' ↻' : '');
}

export function renderTasks(tasks: SelectedTask[]): string {
  return renderTable({
    headings: ['Id', 'Task', 'Project', 'Due', 'Deadline', 'Priority', 'Tracked', 'Estimate'],
    rows: tasks.map((task) => [
      task.id,
      task.content,
      task.project ?? '',
      dueOf(task),
      task.deadline?.date ?? '',
      `p${5 - task.priority}`,
      task.tracked_hours.toFixed(2),
      task.estimate_hours?.toFixed(2) ?? '',
    ]),
    firstNumber: 5,
  });
}

/** Not a table, so that a narrow terminal cuts neither an id nor the reasons. */
export function renderRanking(tasks: (SelectedTask & Score)[]): string {
  return tasks
    .map((task, index) => {
      const hours = `${task.tracked_hours} h tracked${task.estimate_hours === null ? '' : ` of ${task.estimate_hours}`}`;
      const facts = [task.id, task.project, task.due && `due ${dueOf(task)}`, hours].filter(Boolean).join(' · ');
      const reasons = task.reasons.map(({ reason, points }) => `${reason} ${points}`).join(', ');
      const heading = paint('bold', `${index + 1}. ${oneLine(task.content)}`);
      return `${heading}\n   ${plural(task.points, 'point')}: ${reasons}\n   ${paint('dim', oneLine(facts))}`;
    })
    .join('\n');
}

export function renderPlan(plan: Plan, errors: (string | null)[] = []): string {
  return renderTable({
    headings: ['Id', 'Task', 'Project', 'Change'],
    rows: plan.map(({ task_id: id, content, project, change }, index) => [
      id,
      content,
      project ?? '',
      errors[index] ? `failed: ${errors[index]}` : change,
    ]),
  });
}
