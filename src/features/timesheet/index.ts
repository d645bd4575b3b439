import type { SettingsOf } from '../../core/settings/index.js';
import type { Feature } from '../../surfaces/feature.js';
import { getTimesheetReport } from './operations/get-timesheet-report.js';
import { checkReminder, timesheetSettings } from './settings.js';

declare module '../../core/settings/index.js' {
  interface Settings extends SettingsOf<typeof timesheetSettings> {}
}

export { getTimesheetReport };
export type { Figures as TimesheetFigures, Timesheet, TimesheetDay, TimesheetRow } from './shapes.js';

export const timesheet: Feature = {
  order: 36,
  settings: timesheetSettings,
  checkSettings: checkReminder,
  operations: async () => (await import('./operations/index.js')).timesheetOperations,
  commands: {
    timesheet: () => import('./commands/timesheet.js'),
    schedule: () => import('./commands/schedule.js'),
    'days-off': () => import('./commands/days-off.js'),
    remind: () => import('./commands/remind.js'),
  },
  jobs: async (services) => (await import('./reminder/schedule.js')).reminderJobs(services),
  status: async () => (await import('./reminder/schedule.js')).reminderSection(),
};
