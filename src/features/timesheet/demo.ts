import { eachDay, toRanges } from '../../core/days.js';
import { TEAM } from '../../engine/sources/demo/company.js';
import { isOnHoliday } from '../../engine/sources/demo/timesheet.js';
import { metaSlot } from '../../store/meta.js';
import type { Services } from '../../surfaces/operations/services.js';
import { saveDayOff } from './sql/days-off.js';
import { saveSchedule } from './sql/schedules.js';

/** The invented team tracks five to nine hours a day, so a few days of each week fall short of this. */
const HOURS = [6, 6, 6, 6, 5, 0, 0];

/** Gives the demo's team schedules and holidays, once. After that they can be changed like any others. */
export function seedDemo({ db, mirror: { source } }: Services): void {
  const [span, isSeeded] = [source.span?.(), metaSlot<boolean>(db, 'demo-timesheet')];
  if (source.kind !== 'demo' || !span || isSeeded.get()) return;
  db.write(() => {
    for (const { id: userId } of TEAM) {
      saveSchedule(db, { userId, start: span.start, seconds: HOURS.map((hours) => hours * 3600) });
      for (const week of toRanges(eachDay(span).filter((day) => isOnHoliday(userId, day))))
        saveDayOff(db, { ...week, userId, name: 'Holiday', calendar: null });
    }
    isSeeded.set(true);
  });
}
