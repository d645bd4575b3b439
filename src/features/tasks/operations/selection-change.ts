import { z } from 'zod';
import { AppError } from '../../../core/errors.js';
import { plural } from '../../../core/text.js';
import { flag } from '../../../surfaces/operations/inputs.js';
import { defineOperation, type Operation } from '../../../surfaces/operations/operation.js';
import type { TaskContext } from '../context.js';
import type { PlannedChange } from '../plans.js';
import { selectTasks, type SelectedTask } from '../selection.js';
import { changeEach, countResults, taskResultsSchema } from '../task-results.js';
import { findTasks } from './find-tasks.js';
import { withTaskContext, type Shape } from './tool.js';

const planSchema = z.array(
  z.object({ task_id: z.string(), content: z.string(), project: z.string().nullable(), change: z.string() }),
);
export type Plan = z.output<typeof planSchema>;

const commonInput = findTasks.input.extend({ dry_run: flag.optional(), confirm: flag.optional() });
const output = z.object({ dry_run: z.boolean(), plan: planSchema, ...taskResultsSchema.shape });

const FILTER_NAMES = findTasks.input.omit({ task_ids: true, sort: true, limit: true }).keyof().options;

export type SelectionChange = Operation<z.ZodObject, typeof output>;

/** Carries the plan, so that a surface can show what the confirmation is for. */
export class ConfirmationRequired extends AppError {
  readonly plan: Plan;
  readonly warnings: string[];

  constructor(verb: string, plan: Plan, warnings: string[]) {
    super('INVALID_PARAMS', `This would ${verb} ${plural(plan.length, 'task')}. Add confirm: true to go ahead.`);
    this.plan = plan;
    this.warnings = warnings;
  }
}

interface Definition<Input extends Shape> {
  verb: string;
  description: string;
  /** What it takes besides the selection. */
  input: Input;
  /** It acts on completed tasks, which must be named. */
  completed?: true;
  /** Tasks that were named need confirmation too, and not only those that filters select. */
  alwaysConfirm?: true;
  /** The id of the task that is meant when nothing at all is selected. */
  defaultTask?: (context: TaskContext) => Promise<string>;
  plan(
    context: TaskContext,
    tasks: SelectedTask[],
    input: z.output<z.ZodObject<Input>>,
  ): Promise<PlannedChange[]> | PlannedChange[];
}

/** An operation that selects tasks as `find_tasks` does, plans a change to each and makes it. */
export function defineSelectionChange<Input extends Shape>(definition: Definition<Input>): SelectionChange {
  const { verb, description, completed, alwaysConfirm, defaultTask } = definition;
  return defineOperation({
    name: `${verb}_tasks`,
    title: `${verb.replace(/^./, (letter) => letter.toUpperCase())} Todoist tasks`,
    description,
    input: z.strictObject({ ...commonInput.shape, ...definition.input }),
    output,
    access: 'write',
    changes: { where: 'outside', destructive: true, idempotent: false },

    run(given, context) {
      const input = given as z.output<typeof commonInput> & z.output<z.ZodObject<Input>>;
      const { limit, dry_run: dryRun = false, confirm } = input;
      // An empty list is no request for the default: a script may just have found nothing.
      const isBare = findTasks.input.keyof().options.every((name) => input[name] === undefined);
      return withTaskContext(context, async (taskContext) => {
        const ids = isBare && defaultTask ? [await defaultTask(taskContext)] : (input.task_ids ?? []);
        if (ids.length === 0 && (completed || FILTER_NAMES.every((name) => input[name] === undefined))) {
          const orFilter = completed ? '' : ', or select them with a filter such as --due overdue';
          throw new AppError('INVALID_PARAMS', `Name the tasks by id or title${orFilter}.`);
        }
        const tasks = await selectTasks(taskContext, { ...input, task_ids: ids }, { completed });
        const steps = await definition.plan(taskContext, tasks.slice(0, limit), input);
        const plan = steps.map(({ task: { id, content, project }, effect }) => ({
          task_id: id,
          content,
          project,
          change: effect,
        }));
        const summary = { dry_run: dryRun, total_tasks: steps.length, plan };
        if (dryRun || steps.length === 0) return { ...summary, ...countResults([]) };
        if ((ids.length === 0 || alwaysConfirm) && !confirm)
          throw new ConfirmationRequired(verb, plan, taskContext.warnings);
        const changes = steps.map(({ task, change }) => ({ id: task.id, changes: [change] }));
        return { ...summary, ...countResults(await changeEach(taskContext, changes)) };
      });
    },
  });
}
