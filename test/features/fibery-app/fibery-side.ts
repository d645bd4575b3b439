import { randomUUID } from 'node:crypto';
import type { Test } from 'tap';
import { ADMIN_KEY } from '../access/visitor.js';
import { setUp, type Env, type TestApp } from '../../support/app.js';
import type { TestClock } from '../../support/clock.js';

export const SYNC = '/fibery/api/v1/synchronizer';
export const TYPES = ['person', 'entity', 'weeklyTotal', 'timeEntry'];
export const APP_ENV = { HOURBRIDGE_API_KEY: ADMIN_KEY, HOURBRIDGE_HISTORY_START: '2026-09-28' };
export const DESIGN = 'Design UI #456 [Scrum] [Task] [Moneyball]';

export const setUpApp = (t: Test, env: Env = {}) => setUp(t, { env: { ...APP_ENV, ...env } });

/** An account as Fibery sends it, with all that Fibery adds. */
export function accountWith(key: string, more: object = {}) {
  return { _id: randomUUID(), app: 'custom', auth: 'key', owner: 'someone', enabled: true, name: 'x', key, ...more };
}

interface SyncOptions {
  /** Runs before each request but the first. */
  betweenPages?: (type: string) => unknown;
  /** Fibery gets every page and then fails, keeping neither the rows nor the time. */
  lost?: boolean;
}

/** Fibery's side of one integration: it asks for pages and keeps a copy, by Fibery's rules. */
export function integration(api: TestApp, clock: TestClock, given: { filter?: object; types?: string[] } = {}) {
  const self = {
    api,
    account: accountWith(ADMIN_KEY) as object,
    filter: {} as object,
    types: TYPES,
    ...given,
    /** How far Fibery's clock is ahead of ours. */
    skewMinutes: 0,
    /** Which end of a sync `lastSynchronizedAt` names is not documented. */
    stamps: 'end' as 'start' | 'end',
    lastSynchronizedAt: null as string | null,
    copy: {} as Record<string, Record<string, any>>,
    rows: (type: string) => Object.values(self.copy[type]!),

    ask(requestedType: string, pagination: unknown = null) {
      const { account, filter, types, lastSynchronizedAt } = self;
      const unknownToUs = { schema: {}, version: '1', operationId: randomUUID() };
      const body = { requestedType, types, filter, account, lastSynchronizedAt, pagination, ...unknownToUs };
      return self.api.post(`${SYNC}/data`, body);
    },

    async sync({ betweenPages, lost }: SyncOptions = {}) {
      const time = () => new Date(clock.now() + self.skewMinutes * 60_000).toISOString();
      const startedAt = time();
      const sent: Record<string, { kind: string; items: any[]; pages: number[] }> = {};
      for (const type of self.types) {
        const pages: any[] = [];
        do {
          if (pages.length > 0 || type !== self.types[0]) await betweenPages?.(type);
          const { status, body } = await self.ask(type, pages.at(-1)?.pagination.nextPageConfig);
          if (status !== 200) throw new Error(`The sync of ${type} failed with ${status}: ${body.message}`);
          pages.push(body);
        } while (pages.at(-1).pagination.hasNext);

        const items = pages.flatMap((page) => page.items);
        const kinds = new Set<string>(pages.map((page) => page.synchronizationType));
        if (kinds.size > 1) throw new Error(`The pages of ${type} are not all of one kind.`);
        if (new Set(items.map(({ id }) => id)).size < items.length) throw new Error(`A row of ${type} came twice.`);
        sent[type] = { kind: [...kinds].join(), items, pages: pages.map((page) => page.items.length) };
      }
      if (lost) return sent;

      for (const [type, { kind, items }] of Object.entries(sent)) {
        const rows = new Map(kind === 'full' ? [] : Object.entries(self.copy[type] ?? {}));
        for (const { __syncAction: action, ...row } of items) {
          if (action === 'REMOVE') rows.delete(row.id);
          else rows.set(row.id, row);
        }
        self.copy[type] = Object.fromEntries(rows);
      }
      self.lastSynchronizedAt = self.stamps === 'start' ? startedAt : time();
      return sent;
    },

    /** What a new integration with the same key and filters would get. */
    async freshCopy(): Promise<object> {
      const fresh = integration(self.api, clock, { filter: self.filter, types: self.types });
      fresh.account = { ...self.account, _id: randomUUID() };
      await fresh.sync();
      return fresh.copy;
    },
  };
  return self;
}

export const kindsOf = (sent: Record<string, { kind: string }>) =>
  [...new Set(Object.values(sent).map(({ kind }) => kind))].join();
