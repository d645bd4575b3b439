import { formatPlainHours } from '../../../core/format.js';
import { oneLine, plural } from '../../../core/text.js';
import { paint } from '../../../surfaces/cli/output.js';
import { renderFacts, renderTable } from '../../../surfaces/cli/table.js';
import type { Plan } from '../operations/selection-change.js';
import type { TaskView } from '../operations/view-task.js';
import type { Score } from '../ranking.js';
import type { SelectedTask } from '../selection.js';
import type { Unstored } from '../stored-copy.js';

export const NO_TASKS = 'No task matches.';

type ListedTask = SelectedTask | Unstored<SelectedTask>;

const priorityOf = ({ priority }: ListedTask): string => (priority === null ? '' : `p${5 - priority}`);

function dueOf({ due, due_local: local }: ListedTask): string {
  return (local?.slice(0, 16).replace('T', ' ') ?? '') + (due?.is_recurring ? ' ↻' : '');
}

export function renderTasks(tasks: ListedTask[]): string {
  const ifShared = (cell: string): string[] => (tasks.some(({ assignee }) => assignee !== null) ? [cell] : []);
  const textHeadings = ['Id', 'Task', 'Project', ...ifShared('Assignee'), 'Due', 'Deadline'];
  return renderTable({
    headings: [...textHeadings, 'Priority', 'Tracked', 'Estimate'],
    rows: tasks.map((task) => [
      task.id,
      task.content,
      task.project ?? '',
      ...ifShared(task.assignee ?? ''),
      dueOf(task),
      task.deadline?.date ?? '',
      priorityOf(task),
      formatPlainHours(task.tracked_hours),
      task.estimate_hours === null ? '' : formatPlainHours(task.estimate_hours),
    ]),
    firstNumber: textHeadings.length,
  });
}

const indented = (text: string): string =>
  text
    .split(/\r?\n/)
    .map((line) => `  ${oneLine(line)}`)
    .join('\n');

export function renderTask(task: TaskView): string {
  const { tracked_hours: own, tracked_hours_with_subtasks: total, estimate_hours: estimate } = task;
  const facts: [string, string | null | undefined][] = [
    ['Id', task.id],
    ['State', task.checked ? 'completed' : 'open'],
    ['Project', task.project],
    ['Assignee', task.assignee],
    ['Due', dueOf(task) + (task.due?.is_recurring ? ` ${task.due.string ?? ''}` : '')],
    ['Deadline', task.deadline?.date],
    ['Priority', priorityOf(task)],
    ['Labels', task.labels.join(', ')],
    ['Tracked', `${formatPlainHours(own)} h${total === own ? '' : `, ${formatPlainHours(total)} h with subtasks`}`],
    ['Estimate', estimate === null ? null : `${formatPlainHours(estimate)} h`],
    ['Link', task.url],
  ];
  const section = (heading: string, items: string[]): string[] =>
    items.length > 0 ? [[paint('bold', heading), ...items.map(indented)].join('\n')] : [];
  return [
    `${paint('bold', oneLine(task.content))}\n${renderFacts(facts.filter((fact): fact is [string, string] => Boolean(fact[1])))}`,
    ...section('Description', task.description ? [task.description] : []),
    ...section(
      'Open subtasks',
      task.subtasks.map(({ id, content }) => `${id}  ${oneLine(content)}`),
    ),
    ...section(
      'Comments',
      task.comments.map(({ posted_at: at, content }) => `${at?.slice(0, 10) ?? ''}  ${content}`),
    ),
    paint('dim', task.tracked_note),
  ].join('\n\n');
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
