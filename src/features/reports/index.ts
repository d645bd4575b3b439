import type { Feature } from '../../surfaces/feature.js';
import { findEntities } from './operations/find-entities.js';
import { getAggregatedReport } from './operations/get-aggregated-report.js';
import { getAttentionReport } from './operations/get-attention-report.js';
import { getEntityTime } from './operations/get-entity-time.js';
import { getTimeReport } from './operations/get-time-report.js';
import { getWorkspaceUsers } from './operations/get-workspace-users.js';
import { listTimeEntries } from './operations/list-time-entries.js';

export {
  findEntities,
  getAggregatedReport,
  getAttentionReport,
  getEntityTime,
  getTimeReport,
  getWorkspaceUsers,
  listTimeEntries,
};

export const reports: Feature = {
  order: 10,
  operations: () => [
    getWorkspaceUsers,
    getAggregatedReport,
    getTimeReport,
    listTimeEntries,
    findEntities,
    getEntityTime,
    getAttentionReport,
  ],
  commands: {
    report: () => import('./commands/report.js'),
    entries: () => import('./commands/entries.js'),
    entity: () => import('./commands/entity.js'),
    attention: () => import('./commands/attention.js'),
    users: () => import('./commands/users.js'),
  },
};
