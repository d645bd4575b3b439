import { decimal, list, origin, text, token } from './values.js';

export const fiberySettings = {
  FIBERY_URL: origin.optional(),
  FIBERY_API_TOKEN: token.optional(),
  FIBERY_WORKSPACE: text.toLowerCase().optional(),
  FIBERY_REQUESTS_PER_SECOND: decimal(0.001, 1_000_000).default(3),
  FIBERY_DEFAULT_DATABASE: text.optional(),
  FIBERY_MATCH_DATABASES: list.default([]),
  FIBERY_PARENT_FIELDS: list.default([]),
  FIBERY_ESTIMATE_FIELD: list.default([]),
  FIBERY_DONE_DATE_FIELD: list.default([]),
};
