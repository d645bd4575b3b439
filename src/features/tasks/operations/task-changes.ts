import type { z } from 'zod';
import { createTask, completeTask, deleteTask, moveTask, reopenTask, updateTask } from '../changes.js';
import type { Change } from '../context.js';
import { placeFields, planFields, taskId, textFields } from '../fields.js';
import type { Shape } from './tool.js';

/** A change to one task, which may be made alone or in a batch. */
export interface TaskChange<Input extends Shape = Shape> {
  input: Input;
  toChange(input: z.output<z.ZodObject<Input>>): Change;
}

const define = <Input extends Shape>(input: Input, toChange: TaskChange<Input>['toChange']): TaskChange => ({
  input,
  toChange,
});

const task = { task_id: taskId };

export const TASK_CHANGES = {
  create: define(
    { ...textFields, content: textFields.content.unwrap().describe('The title'), ...placeFields, ...planFields },
    createTask,
  ),
  update: define({ ...task, ...textFields, ...planFields }, (input) => updateTask(input.task_id, input)),
  complete: define(task, (input) => completeTask(input.task_id)),
  uncomplete: define(task, (input) => reopenTask(input.task_id)),
  move: define({ ...task, ...placeFields }, (input) => moveTask(input.task_id, input)),
  delete: define(task, (input) => deleteTask(input.task_id)),
};
