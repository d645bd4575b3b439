import type { VNode } from 'preact';
import type { SettingsOf } from '../../core/settings/index.js';
import type { Feature } from '../../surfaces/feature.js';
import type { Context } from '../../surfaces/operations/operation.js';
import type * as Publishing from './publishing.js';
import { budgetSettings } from './settings.js';

declare module '../../core/settings/index.js' {
  interface Settings extends SettingsOf<typeof budgetSettings> {}
}

export type { Quantity, Standing } from './shapes.js';

/** One budget and the words for it, for an embed. */
export const loadBudgets = (): Promise<typeof Publishing> => import('./publishing.js');

/** For an entity's page. Null when there is nothing for this caller. */
export async function loadBudgetCards(context: Context, key: string, amounts: boolean): Promise<VNode | null> {
  return (await import('./pages/entity-cards.js')).entityCards(context, key, amounts);
}

export const budgets: Feature = {
  order: 56,
  settings: budgetSettings,
  operations: async () => (await import('./operations/index.js')).budgetOperations,
  commands: { budgets: () => import('./command.js') },
  routes: async () => (await import('./pages/routes.js')).budgetRoutes,
  links: [{ label: 'Budgets', path: '/budgets', place: 'navigation', isShownTo: ({ person }) => person === undefined }],
  jobs: async (services) => (await import('./alerts/job.js')).alertJobs(services),
  digestSections: async (services, question) => (await import('./digest-section.js')).budgetsAtRisk(services, question),
  fillDemo: async (services) => (await import('./demo.js')).saveDemoBudgets(services),
};
