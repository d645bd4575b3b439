import type { Feature } from '../../surfaces/feature.js';
import type * as Billing from './billing.js';
import { planDemo } from './stored.js';

export {
  billedMoneyShape,
  billedTotalsSchema,
  formatBilled,
  moneyOf,
  secondsOf,
  totalsOf,
  type BilledAmounts,
  type BilledEntry,
} from './billed.js';
export type { ClosingShape } from './shapes.js';

/** Entries as they are billed, now or in a closing, for features that present them. */
export const loadBilling = (): Promise<typeof Billing> => import('./billing.js');

export const closings: Feature = {
  order: 66,
  operations: async () => (await import('./operations/index.js')).closingOperations,
  commands: { closings: () => import('./command.js') },
  routes: async () => (await import('./pages/routes.js')).closingRoutes,
  links: [
    { label: 'Billing', path: '/closings', place: 'navigation', isShownTo: ({ person }) => person === undefined },
  ],
  fillDemo: planDemo,
  attentionSections: async (services, question) => (await import('./watch.js')).attentionSections(services, question),
  digestSections: async (services, question) => (await import('./watch.js')).digestSections(services, question),
};
