import { assistantOperations } from './assistant/index.js';
import { digestOperations } from './digest/index.js';
import { embedOperations } from './embeds/index.js';
import { getAggregatedReport } from './get-aggregated-report.js';
import { getAttentionReport } from './get-attention-report.js';
import { getEntityTime } from './get-entity-time.js';
import { getSyncStatus } from './get-sync-status.js';
import { getTimeReport } from './get-time-report.js';
import { getWorkspaceUsers } from './get-workspace-users.js';
import { keyOperations } from './keys/index.js';
import { addLink } from './links/add-link.js';
import { listLinks } from './links/list-links.js';
import { removeLink } from './links/remove-link.js';
import { listTimeEntries } from './list-time-entries.js';
import type { Operation } from './operation.js';
import { syncRange } from './sync-range.js';
import { taskOperations } from './tasks/index.js';
import { timerOperations } from './timers/index.js';
import { webhookOperations } from './webhooks/index.js';
import { writeBackHours } from './write-back-hours.js';

export const OPERATIONS: readonly Operation[] = [
  getWorkspaceUsers,
  getAggregatedReport,
  getTimeReport,
  listTimeEntries,
  getEntityTime,
  getAttentionReport,
  getSyncStatus,
  syncRange,
  addLink,
  listLinks,
  removeLink,
  ...assistantOperations,
  writeBackHours,
  ...digestOperations,
  ...keyOperations,
  ...embedOperations,
  ...timerOperations,
  ...webhookOperations,
  ...taskOperations,
];
