import type { AppError } from '../../../core/errors.js';
import type { Source } from '../source.js';

/** Stands in when Toggl is not set up, so that the app starts and each call explains what is missing. */
export function absentSource(problem: AppError): Source {
  return {
    kind: 'api',
    id: 'absent',
    obstacle: () => problem,
    directory: () => Promise.reject(problem),
    read() {
      throw problem;
    },
  };
}
