import { whole } from './values.js';

export const toolSettings = {
  // The lower bound leaves room for the totals, the metadata and the note on what was left out.
  HOURBRIDGE_TOOL_RESULT_CHARS: whole(10_000, 100_000_000).default(60_000),
};
