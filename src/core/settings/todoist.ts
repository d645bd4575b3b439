import { decimal, origin, token } from './values.js';

export const todoistSettings = {
  TODOIST_API_TOKEN: token.optional(),
  TODOIST_BASE_URL: origin.default('https://api.todoist.com'),
  TODOIST_REQUESTS_PER_SECOND: decimal(0.001, 1_000_000).default(10),
};
