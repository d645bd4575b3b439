import { addDays } from '../../core/days.js';
import { backlogBetween } from '../../engine/sources/demo/backlog.js';
import { HARBOUR, LANTERN, ORCHARD } from '../../engine/sources/demo/company.js';
import { saveEntity } from '../../store/entities.js';
import type { Services } from '../../surfaces/operations/services.js';
import type { Terms } from './budget.js';
import { saveBudget, type Scope } from './sql.js';

const BLANK = { entityId: null, projectId: null, client: null, per: 'total', currency: null, startDay: null } as const;
const hours = (count: number): number => count * 3600;

export function saveDemoBudgets({ db, mirror, clock }: Services): void {
  const { today } = mirror.knownCalendar();
  // The oldest of the features that are under way, so that it has time to show.
  const feature = backlogBetween(today, today).find(({ entity }) => entity.type === 'Feature');
  db.write(() => {
    const budgets: (Partial<Scope & Terms> & Pick<Terms, 'size'>)[] = [
      { projectId: LANTERN.id, size: hours(2800) },
      { client: ORCHARD.client, size: hours(180), per: 'month' },
      { client: HARBOUR.client, size: 32_000_00, currency: 'USD', per: 'month' },
      { projectId: ORCHARD.id, size: 90_000_00, currency: 'EUR', startDay: addDays(today, -90) },
      ...(feature ? [{ entityId: saveEntity(db, feature.entity), size: hours(360) }] : []),
    ];
    for (const budget of budgets) saveBudget(db, { ...BLANK, ...budget }, clock.now());
  });
}
