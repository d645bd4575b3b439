import { importCalendar, removeCalendar } from './calendars.js';
import { addDaysOff, listDaysOff, removeDaysOff } from './days-off.js';
import { getTimesheetReport } from './get-timesheet-report.js';
import { getTimesheet } from './get-timesheet.js';
import { listSchedules, removeSchedule, setSchedule } from './schedules.js';
import { sendReminders } from './send-reminders.js';

export const timesheetOperations = [
  getTimesheetReport,
  getTimesheet,
  setSchedule,
  listSchedules,
  removeSchedule,
  addDaysOff,
  listDaysOff,
  removeDaysOff,
  importCalendar,
  removeCalendar,
  sendReminders,
];
