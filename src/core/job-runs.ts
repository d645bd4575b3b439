import type { Clock } from './clock.js';
import { toAppError, type AppError } from './errors.js';
import type { Job } from './runtime.js';

export interface JobState {
  name: string;
  everyMs: number;
  isRunning: boolean;
  /** Of the latest run that has ended. */
  endedAt?: number;
  failure?: AppError | undefined;
}

/** How this process's jobs have fared. */
export interface JobRuns {
  /** The same job, noting the outcome of each run. */
  watch(job: Job): Job;
  states: readonly JobState[];
}

export function createJobRuns(clock: Clock): JobRuns {
  const states: JobState[] = [];
  return {
    states,
    watch(job) {
      const state: JobState = { name: job.name, everyMs: job.everyMs, isRunning: false };
      states.push(state);
      async function run(): Promise<void> {
        state.isRunning = true;
        try {
          await job.run();
          state.failure = undefined;
        } catch (error) {
          state.failure = toAppError(error);
          throw error;
        } finally {
          state.isRunning = false;
          state.endedAt = clock.now();
        }
      }
      return { ...job, run };
    },
  };
}
