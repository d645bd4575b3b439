import type { Fibery } from '../../engine/catalog/fibery/fibery.js';
import type { Planner } from '../../engine/catalog/planner.js';
import type { Todoist } from '../../engine/catalog/todoist/todoist.js';
import type { HistoryEvent } from '../../connectors/fibery/history.js';
import { DAY, HOUR, isRecent, MINUTE } from '../../core/clock.js';
import { groupBy } from '../../core/collections.js';
import { dayInZone, type Range } from '../../core/days.js';
import { entityKey, type EntityIdentity } from '../../core/entities.js';
import { fingerprint } from '../../core/secrets.js';
import { timeLeft, type Wait } from '../../core/wait.js';
import {
  changesReadAt,
  finishedIn,
  saveChanges,
  storedChanges,
  type StateChange,
  type StateChanges,
} from './sql/state-changes.js';
import type { DigestServices } from './services.js';

const STATE_FIELD = 'workflow/state';
/** No zone's day is further than this from UTC's. */
const ZONE_MARGIN_MS = 14 * HOUR;
/** Fibery searches at most a year at a time. */
const WINDOW_MS = 360 * DAY;

export interface Changes {
  changes: StateChange[];
  /** Why the list is not whole. */
  problems: string[];
}

type Move = Pick<HistoryEvent, 'entity' | 'uuid' | 'title'> & Pick<StateChange, 'from' | 'to'>;

/** From the first state to the last. Work that ended where it began has not moved. */
function netMoves(events: HistoryEvent[]): Move[] {
  const steps = events.flatMap(({ changes, ...event }) =>
    changes.filter(({ field }) => field === STATE_FIELD).map(({ from, to }) => ({ ...event, from, to })),
  );
  return [...groupBy(steps, ({ uuid }) => uuid).values()].flatMap((own) => {
    const [from = null, last] = [own[0]?.from, own.at(-1)];
    return last?.exists && last.to !== from ? { ...last, from } : [];
  });
}

async function readFibery(fibery: Fibery, range: Range, zone: string): Promise<StateChanges> {
  const databaseIds = (await fibery.schema.current({})).flatMap(({ id, roles }) => (roles.state ? id : []));
  const end = Date.parse(range.end) + DAY + ZONE_MARGIN_MS;
  const histories = [];
  for (let from = Date.parse(range.start) - ZONE_MARGIN_MS; from < end; from += WINDOW_MS) {
    const to = Math.min(end, from + WINDOW_MS);
    histories.push(await fibery.searchHistory({ from, to, databaseIds, actions: ['fibery.entity/update'] }, {}));
  }
  const isInRange = ({ at }: HistoryEvent): boolean =>
    dayInZone(at, zone) >= range.start && dayInZone(at, zone) <= range.end;
  const moves = netMoves(histories.flatMap(({ events }) => events).filter(isInRange));

  // The history names a state without saying whether it is final. The entities that are in it now do.
  const entities = moves.map(({ entity }) => entity);
  const findings = entities.length > 0 ? await fibery.planner.lookUp(entities, {}) : [];
  const details = findings.map((finding) => (finding.outcome === 'found' ? finding.details : undefined));
  const stateOf = ({ database, type }: EntityIdentity, state: string | null): string =>
    JSON.stringify([database, type, state]);
  const final = new Set(details.flatMap((found) => (found?.done ? stateOf(found.entity, found.state) : [])));
  return {
    changes: moves.map(({ entity, uuid, title, from, to }, index) => ({
      key: entityKey(entity),
      remoteId: uuid,
      name: title || entityKey(entity),
      url: details[index]?.url ?? null,
      finished: final.has(stateOf(entity, to)),
      from,
      to,
    })),
    complete: histories.every(({ complete }) => complete) && findings.every(({ outcome }) => outcome !== 'failed'),
  };
}

async function readTodoist(todoist: Todoist, range: Range): Promise<StateChanges> {
  const changes = (await todoist.completedIn(range)).map(({ entity, remoteId, title, url }) => {
    return { key: entityKey(entity), remoteId, name: title, url, finished: true, from: null, to: null };
  });
  return { changes, complete: true };
}

/** What was finished or changed state. Undefined when no service is set up; one that fails gives a problem. */
export async function changesIn(
  { db, clock, mirror, sharedTasks, fibery, todoist }: DigestServices,
  range: Range,
  freshSince: number,
  wait: Wait,
): Promise<Changes | undefined> {
  if (mirror.source.kind === 'demo') return { changes: finishedIn(db, range), problems: [] };

  async function ask({ name, system, signature }: Planner, read: () => Promise<StateChanges>): Promise<Changes> {
    const subject = `changes:${system}:${fingerprint(signature)}:${range.start}:${range.end}`;
    const { unfinished, failure } = await sharedTasks.ensure({
      pending: () => (isRecent(changesReadAt(db, subject), freshSince, clock.now()) ? [] : [subject]),
      run: async () => saveChanges(db, subject, await read(), clock.now()),
      waitMs: timeLeft(wait),
      retryAfterMs: Math.min(MINUTE, mirror.ttlMs),
      signal: wait.signal,
    });
    const found = unfinished.length === 0 ? storedChanges(db, subject) : undefined;
    if (!found) {
      return {
        changes: [],
        problems: [`Changes in ${name} are missing. ${failure?.message ?? 'It has not answered yet.'}`],
      };
    }
    const cut = `${name} did not give its whole history of these days, so some changes may be missing.`;
    return { changes: found.changes, problems: found.complete ? [] : [cut] };
  }

  const { timeZone } = mirror.knownCalendar();
  const answers = await Promise.all([
    ...(fibery ? [ask(fibery.planner, () => readFibery(fibery, range, timeZone))] : []),
    ...(todoist ? [ask(todoist.planner, () => readTodoist(todoist, range))] : []),
  ]);
  if (answers.length === 0) return undefined;
  return { changes: answers.flatMap(({ changes }) => changes), problems: answers.flatMap(({ problems }) => problems) };
}
