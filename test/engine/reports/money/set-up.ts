import { saveRate, type Rate } from '../../../../src/store/rates.js';
import type { TestApp } from '../../../support/app.js';
import { WEEK } from '../../../support/clock.js';

export const [WEBSITE, OLD_APP, INTERNAL] = [2001, 2002, 2003];

export function addRate({ app }: TestApp, rate: Partial<Rate>) {
  const workspace = { kind: 'billing', client: null, projectId: null, userId: null, startDay: null } as const;
  app.db.write(() =>
    saveRate(app.db, { ...workspace, hourlyCents: 0, currency: 'EUR', includesNonBillable: 0, createdAt: 0, ...rate }),
  );
}

export const priced = (api: TestApp, query: object = {}) =>
  api.get('reports/summary', { ...('period' in query ? {} : WEEK), group_by: 'user', amounts: true, ...query });

/** Cents by currency over some rows, without those that are zero. */
export function centsIn(rows: any[], side = 'billable_cents') {
  const sums: Record<string, number> = {};
  for (const amount of rows.flatMap((row) => row.amounts))
    if (amount[side]) sums[amount.currency] = (sums[amount.currency] ?? 0) + amount[side];
  return sums;
}
