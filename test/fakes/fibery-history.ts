import type { FakeReply } from './http.js';

export type Automatic = 'integrations' | 'automations' | 'auto-linking' | 'formulas';

export interface FakeEvent {
  action: string;
  date: string;
  type: { id: string; name: string };
  entity: () => { id: string; name: string; publicId: string; exist: boolean; softDeleted: boolean };
  automatic: Automatic | undefined;
  changedValues: object[];
}

export interface HistoryOptions {
  /** How many events one request looks at. Those that do not match still count, which makes pages short or empty. */
  historyScan?: number;
  /** The plan hides events before this time. */
  historyFrom?: string;
}

const DAY = 86_400_000;

/** Newest first. */
export function searchHistory(events: FakeEvent[], body: any, now: number, options: HistoryOptions): FakeReply {
  const { historyScan = 25, historyFrom } = options;
  const { where = [], timeframe, excludeAutomaticChanges = [], limit, sinceItem } = body;
  const [start, end] = timeframe ? [Date.parse(timeframe.start), Date.parse(timeframe.end)] : [now - 30 * DAY, now];
  if (!limit || !(end - start <= 366 * DAY)) return { status: 400, json: { message: 'Invalid limit or timeframe.' } };

  const visibleFrom = Math.max(start, historyFrom ? Date.parse(historyFrom) : 0);
  const left = events
    .map((event, index) => ({
      ...event,
      id: index + 1,
      type: { id: event.type.id, name: event.type.name },
      entity: event.entity(),
    }))
    .filter(
      ({ id, date }) => id < +(sinceItem ?? Infinity) && Date.parse(date) >= visibleFrom && Date.parse(date) <= end,
    )
    .reverse();
  const scanned = left.slice(0, Math.min(limit, historyScan));
  const items = scanned
    .filter(({ action, type, entity, automatic }) => {
      const facts: Record<string, string> = {
        action,
        typeId: type.id,
        entityId: entity.id,
        entityPublicId: entity.publicId,
      };
      const meets = ({ field, value }: any) => [value].flat().includes(facts[field]);
      return where.every(meets) && !excludeAutomaticChanges.includes(automatic);
    })
    .map(({ id, automatic, ...event }) => ({
      ...event,
      id: String(id),
      sequenceId: String(id),
      author: automatic ? null : { name: 'Ana Example' },
      fromService: automatic ?? null,
    }));
  const nextPage =
    left.length > scanned.length
      ? { hasNext: true, sinceItem: String(scanned.at(-1)!.id) }
      : { hasNext: false, sinceItem: null, ...(visibleFrom > start && { hasNextLimited: true }) };
  return { json: { items, nextPage } };
}
