// What `loadMailings` gives to other features.
export { memberDestinations, teamDestinations } from './destinations.js';
export { mailingJobs } from './jobs.js';
export { sendNotices } from './notices.js';
export { periodUpTo } from './period.js';
export { SEND_WAIT_SECONDS } from './scheduler.js';
export { sendingSchema } from './shapes.js';
export { mailingSection, mailingStatus } from './status.js';
