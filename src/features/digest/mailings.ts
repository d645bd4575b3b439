// What `loadMailings` gives to other features. Every start loads it for the jobs, so the larger parts wait for their first use.
import type * as Notices from './notices.js';
import type * as Sending from './run-sending.js';

export { memberDestinations, teamDestinations } from './destinations.js';
export { mailingJobs } from './jobs.js';
export { periodUpTo } from './period.js';
export { mailingSection, mailingStatus } from './status.js';

export const sendNotices: typeof Notices.sendNotices = async (...given) =>
  (await import('./notices.js')).sendNotices(...given);

export const runSending: typeof Sending.runSending = async (...given) =>
  (await import('./run-sending.js')).runSending(...given);
