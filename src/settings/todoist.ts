import { origin, token } from './values.js';

export const todoistSettings = {
  TODOIST_API_TOKEN: token.optional(),
  TODOIST_BASE_URL: origin.default('https://api.todoist.com'),
};
