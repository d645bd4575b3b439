import { labelOf } from '../../../connectors/fibery/names.js';
import type { FiberyField } from '../../../connectors/fibery/schema.js';
import type { Settings } from '../../../core/settings/index.js';
import { foldText } from '../../../core/text.js';

const DAYS_PER_WEEK = 5;

export type UnitSettings = Pick<Settings, 'FIBERY_HOURS_PER_DAY' | 'FIBERY_HOURS_PER_POINT'>;

const UNITS = {
  minutes: /^min(ute)?s?$/,
  hours: /^(h|hrs?|hours?|std|stunden?|heures?|horas?|ore|ч|час\p{L}*|時間|小时)$/u,
  days: /^(d|md|pd|((man|person)[ -]?)?days?|tage?|jours?|d[ií]as?)$/,
  weeks: /^(w|wks?|weeks?)$/,
  points: /^(pts?|sp|(story ?)?points?)$/,
};

type Unit = keyof typeof UNITS;

const unitCalled = (word: string): Unit | undefined =>
  (Object.keys(UNITS) as Unit[]).find((unit) => UNITS[unit].test(foldText(word).replace(/\.$/, '')));

/** A field without a unit is in hours, unless its name ends in another, as "Story Points" and "Effort (days)" do. */
export function unitOf(field: FiberyField): Unit | undefined {
  if (field.unit) return unitCalled(field.unit);
  const last = /(\p{L}{3,})\)?$/u.exec(labelOf(field))?.[1];
  return unitCalled(last ?? '') ?? 'hours';
}

/** Undefined where the field gives no estimate of time. */
export function hoursPerUnit(
  field: FiberyField,
  { FIBERY_HOURS_PER_DAY: day, FIBERY_HOURS_PER_POINT: point }: UnitSettings,
): number | undefined {
  const unit = unitOf(field);
  return unit && { minutes: 1 / 60, hours: 1, days: day, weeks: DAYS_PER_WEEK * day, points: point }[unit];
}
