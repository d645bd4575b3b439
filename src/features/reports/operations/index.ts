import { assistantOperations } from '../../assistant/operations/index.js';
import { digestOperations } from '../../digest/operations/index.js';
import { embedOperations } from '../../embeds/operations/index.js';
import { getAggregatedReport } from './get-aggregated-report.js';
import { getAttentionReport } from './get-attention-report.js';
import { getEntityTime } from './get-entity-time.js';
import { getSyncStatus } from '../../sync/operations/get-sync-status.js';
import { getTimeReport } from './get-time-report.js';
import { getWorkspaceUsers } from './get-workspace-users.js';
import { keyOperations } from '../../access/operations/index.js';
import { addLink } from '../../links/operations/add-link.js';
import { listLinks } from '../../links/operations/list-links.js';
import { removeLink } from '../../links/operations/remove-link.js';
import { listTimeEntries } from './list-time-entries.js';
import type { Operation } from '../../../surfaces/operations/operation.js';
import { syncRange } from '../../sync/operations/sync-range.js';
import { taskOperations } from '../../tasks/operations/index.js';
import { timerOperations } from '../../timers/operations/index.js';
import { webhookOperations } from '../../webhooks/operations/index.js';
import { writeBackHours } from '../../writeback/write-back-hours.js';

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
