import { monthsOf } from '../../core/periods.js';
import { HARBOUR, LANTERN, ORCHARD, TEAM } from '../../engine/sources/demo/company.js';
import { saveTogglProject } from '../../store/entries.js';
import { saveRate, type Rate } from '../../store/rates.js';
import type { Services } from '../../surfaces/operations/services.js';

const WORKSPACE = {
  client: null,
  projectId: null,
  userId: null,
  startDay: null,
  currency: 'EUR',
  includesNonBillable: 0,
};

/** The studio works in euros, apart from one client whose work is billed and costed in dollars. */
export function saveDemoRates({ db, mirror, clock }: Services): void {
  const lastMonth = monthsOf(mirror.knownCalendar().today, 1, -1).start;
  const lead = TEAM.find(({ craft }) => craft === 'lead')?.id ?? null;
  const rates: (Partial<Rate> & Pick<Rate, 'kind' | 'hourlyCents'>)[] = [
    { kind: 'billing', hourlyCents: 95_00 },
    { kind: 'billing', hourlyCents: 120_00, currency: 'USD', client: HARBOUR.client },
    { kind: 'billing', hourlyCents: 105_00, projectId: ORCHARD.id, startDay: lastMonth },
    { kind: 'billing', hourlyCents: 140_00, projectId: LANTERN.id, userId: lead },
    { kind: 'cost', hourlyCents: 46_00 },
    { kind: 'cost', hourlyCents: 62_50, currency: 'USD', client: HARBOUR.client },
  ];
  db.write(() => {
    // No day has been read yet, and a list of the rates names their projects.
    for (const project of [LANTERN, HARBOUR, ORCHARD]) saveTogglProject(db, project);
    for (const rate of rates) saveRate(db, { ...WORKSPACE, createdAt: clock.now(), ...rate });
  });
}
