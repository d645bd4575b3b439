import { flag, text } from '../../core/settings/values.js';

export const writebackSettings = {
  FIBERY_HOURS_FIELD: text.optional(),
  TODOIST_HOURS_COMMENT: flag.default(true),
  HOURBRIDGE_WRITEBACK_HOURLY: flag.default(false),
};
