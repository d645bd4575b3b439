import type { Call } from '../../connectors/client.js';
import { addDays, dayAt, eachDay, isWithin, lengthOf, widen, type Day, type Range } from '../../core/days.js';
import type { WholeDays } from '../../core/entries.js';
import { markHeld, markSuspect, storedDays } from '../../store/days.js';
import { currentTurn } from '../../store/entry-events.js';
import type { MirrorContext } from './context.js';
import { withMovedEntries } from './moved-entries.js';
import { onlyAuthorOf, type Fetch } from './precedence.js';
import { mayGoOnLosing, lossesOf, lossesToHold, type Loss } from './removals.js';
import { fetchedSince, replaceDays } from './replace-days.js';
import { learnRetention, retainedDays } from './retention.js';
import type { Account } from './roster.js';

/** No plan is known to hide days as recent as this. */
const SHORTEST_RETENTION_DAYS = 7;

export interface Reading {
  call: Call;
  account: Account;
  /** What was fetched after this time is fresh. */
  freshSince: number;
  acceptRemovals?: boolean | undefined;
  /** Shown each batch before it is stored. */
  inspect?: ((whole: WholeDays) => void) | undefined;
}

export function beginFetch({ db, clock }: MirrorContext, { account, freshSince }: Reading): () => Fetch {
  const [beganAt, turn] = [clock.now(), currentTurn(db)];
  return () => ({ beganAt, turn, freshSince, now: clock.now(), limited: !account.admin, ownerId: account.ownerId });
}

function joined(first: WholeDays | undefined, second: WholeDays): WholeDays {
  if (!first) return second;
  return {
    ...first,
    range: { start: first.range.start, end: second.range.end },
    entries: [...first.entries, ...second.entries],
  };
}

async function store(
  context: MirrorContext,
  whole: WholeDays,
  asked: ReadonlySet<Day>,
  reading: Reading,
  fetchNow: () => Fetch,
): Promise<void> {
  const { db, source, clock, findLinks } = context;
  const losses = (): Loss[] => (source.kind === 'api' ? lossesOf(db, whole, onlyAuthorOf(fetchNow())) : []);
  const old = addDays(dayAt(clock.now()), -SHORTEST_RETENTION_DAYS);
  if (losses().some(({ day, stored, removed }) => day < old && removed > 0 && removed === stored))
    await learnRetention(context, reading.call);

  db.write(() => {
    const fetch = fetchNow();
    const retained = retainedDays(context, whole.range);
    const leftAlone = new Set([...retained, ...fetchedSince(db, whole.range, fetch)]);
    const beyond = storedDays(db, widen(whole.range, 1)).filter(({ day }) => !isWithin(whole.range, day));
    const held = reading.acceptRemovals
      ? []
      : lossesToHold(
          losses().filter(({ day }) => !leftAlone.has(day)),
          asked,
          beyond,
        );
    for (const { day, removed } of held) markHeld(db, day, removed, fetch.beganAt);
    reading.inspect?.(whole);
    replaceDays(db, whole, fetch, findLinks(), [...retained, ...held.map(({ day }) => day)]);
  });
}

/** Reads and stores `wanted`, and as much of `range` around it as comes on the same pages. */
export async function readDays(context: MirrorContext, wanted: Range, range: Range, reading: Reading): Promise<void> {
  const { db, source, settings, log } = context;
  const { call, account } = reading;
  const fetchNow = beginFetch(context, reading);
  const asked = new Set(eachDay(wanted));
  // Within one window an entry that moves behind the read shifts the rows. Across windows nothing shows it.
  const isOneWindow = lengthOf(widen(range, 1)) <= settings.TOGGL_WINDOW_DAYS;
  let next = range.start;
  let waiting: WholeDays | undefined;

  let overtaken: Range | undefined;
  function onShift(): void {
    markSuspect(db, { start: range.start, end: addDays(next, -1) });
    overtaken = waiting?.range;
  }
  for await (const read of source.read(range, call, onShift)) {
    const batch = joined(waiting, read);
    const isDone = read.range.end >= wanted.end;
    // Days that lose most of their entries are judged together, however few of them each request brings.
    const losses = source.kind === 'api' && !isDone ? lossesOf(db, batch, onlyAuthorOf(fetchNow())) : [];
    waiting = mayGoOnLosing(losses) ? batch : undefined;
    if (waiting) continue;

    const reach = { start: isOneWindow ? range.start : batch.range.start, end: isDone ? batch.range.end : wanted.end };
    const whole = account.admin ? await withMovedEntries(context, batch, reach, call) : batch;
    await store(context, whole, asked, reading, fetchNow);
    // Days that were waiting when the rows shifted are in doubt too, and storing them has cleared the mark.
    if (overtaken) markSuspect(db, overtaken);
    next = addDays(batch.range.end, 1);
    if (isDone) break;
    // The padding has turned out to fill the page by itself.
    if (next < wanted.start) return readDays(context, wanted, wanted, reading);
  }
  log.debug(range, 'fetched days');
}
