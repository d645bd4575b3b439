import { daysBetween, earlierOf } from '../../core/days.js';
import { formatDay } from '../../core/format.js';
import { listed, quoted } from '../../core/names.js';
import type { DigestQuestion, DigestSection } from '../../surfaces/feature.js';
import type { Services } from '../../surfaces/operations/services.js';
import { measure } from './measure.js';
import { pathOf } from './paths.js';
import type { Standing } from './shapes.js';
import { PACE_DAYS } from './standing.js';
import { publicSummary } from './wording.js';

/** Budgets as they stood at the end of the period. Money and estimates are there only if they get alerts. */
export async function budgetsAtRisk(
  services: Services,
  { range, wait, caller }: DigestQuestion,
): Promise<DigestSection[]> {
  const alerted = services.settings.BUDGET_ALERTS;
  const seesMoney = alerted.includes('money') && (caller?.seesMoney ?? true);
  const { measured } = await measure(
    { services, caller: { level: 'read', seesMoney }, wait: { ...wait, leavesReserve: true } },
    {
      kinds: ['hours', ...alerted.filter((kind) => kind !== 'money' || seesMoney)],
      only: ({ entity }) => !entity?.done,
      endDay: range.end,
    },
  );
  const day = earlierOf(range.end, services.mirror.knownCalendar().today);
  // An overrun on work that has stopped would otherwise be in every digest for ever.
  const isActive = ({ last_used_on: last }: Standing): boolean => last !== null && daysBetween(last, day) < PACE_DAYS;

  const all = measured.map(({ standing }) => standing);
  const atRisk = all.filter((one) => (one.status === 'over' || one.status === 'at_risk') && isActive(one));
  const unsure = all.filter((one) => !one.complete && !atRisk.includes(one)).map(({ name }) => quoted(name));
  if (atRisk.length + unsure.length === 0) return [];
  const remarks = [
    atRisk.length > 0 &&
      `As of ${formatDay(day)}${atRisk.some(({ stale }) => stale) ? ', and may be out of date' : ''}.`,
    unsure.length > 0 && `The figures are too incomplete to tell for ${listed([...new Set(unsure)])}.`,
  ];
  return [
    {
      heading: 'Budgets at risk',
      items: atRisk.map((one) => ({ name: one.name, detail: publicSummary(one), path: pathOf(one) })),
      remarks: remarks.filter((remark) => remark !== false),
      complete: all.every(({ complete }) => complete),
      stale: all.some(({ stale }) => stale),
    },
  ];
}
