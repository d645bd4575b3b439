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
  FIBERY_ALIASES: list
    .refine(
      (items) => items.every((item) => /^[^=]*[^=\s][^=]*=[^=]*[^=\s]$/.test(item)),
      'a comma list such as Support/Case=Ops/Incident',
    )
    .default([]),
  FIBERY_HOURS_PER_DAY: decimal(0.1, 24).default(8),
  FIBERY_HOURS_PER_POINT: decimal(0.01, 1000).optional(),
};
