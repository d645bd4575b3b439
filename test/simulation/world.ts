import type { Random } from '../../src/engine/sources/demo/random.js';
import type { FakeReply } from '../fakes/http.js';
import { randomEntries, team, type FakeEntry } from '../fakes/toggl-data.js';
import { entryEvent, signed, type FakeEvent } from '../fakes/toggl-webhooks.js';
import { startToggl } from '../fakes/toggl.js';
import { testClock } from '../support/clock.js';
import { createTruth, type Version } from './truth.js';

export const DAYS = { from: '2026-10-03', days: 10 };

const REFUSALS: FakeReply[] = [
  { status: 429 },
  { status: 429, headers: { 'retry-after': 3 } },
  { status: 402, text: 'You have hit your hourly limit for API calls. Your quota will reset in 40 seconds.' },
  { status: 500 },
  { status: 502, text: '<html>Bad gateway</html>' },
  { text: '[{"user_id":' },
  { fault: 'cut' },
  { fault: 'drop' },
];

export type World = Awaited<ReturnType<typeof startWorld>>;

/** Everything outside hourbridge: Toggl, the people who edit it, its queue of events, and time. */
export async function startWorld(random: Random, note: (line: string) => void) {
  const clock = testClock();
  // Toggl's clock runs on steadily, whatever ours does.
  let skewMs = random.pick([0, 0, -90_000, 90_000]);
  let latest = -Infinity;
  const latestTime = () => (latest = Math.max(latest, clock.now()));
  const togglNow = () => clock.now() + skewMs;

  // The last is not in the member list, so hourbridge never learns that zone.
  const users = [
    ...team(),
    { id: 900, name: 'Gone Example', email: null, timezone: 'Pacific/Kiritimati', removed: true },
  ];
  const toggl = await startToggl({
    users,
    now: togglNow,
    maxPageSize: random.between(5, 20),
    quota: random.pick([30, 600]),
    quotaWindowSeconds: 300,
    enrich: random.chance(0.9),
    dayOf: random.pick(['author', 'author', 'viewer'] as const),
  });
  const truth = createTruth(toggl.dayOf);
  const drafts = [...randomEntries(users, { ...DAYS, perDay: 3, seed: random.between(1, 1e6) })];
  const queue: { event: FakeEvent; version: Version }[] = [];
  const lossRate = random.pick([0, 0, 0.3, 0.9]);
  const touched: number[] = [];
  let hasJumped = false;
  let burst: { reply: FakeReply; left: number } | undefined;

  for (const entry of toggl.addAll(drafts.filter(() => random.chance(0.25)))) truth.record(entry.id, entry, -Infinity);

  function changed(action: 'created' | 'updated' | 'deleted', entry: FakeEntry) {
    const version = truth.record(entry.id, toggl.entries.get(entry.id), latestTime());
    note(`${action} ${entry.id} at ${entry.at}: ${version.shown?.text ?? 'nothing'}`);
    touched.push(entry.id);
    if (!random.chance(lossRate)) queue.push({ event: entryEvent(action, entry, togglNow()), version });
  }

  return {
    clock,
    toggl,
    truth,
    /** The latest that our clock has shown. */
    latestTime,
    /** Whether hourbridge's clock has jumped so far. */
    hasJumped: () => hasJumped,

    edit() {
      // Mostly within the second, and of an entry that has just been changed, since that is where order is hardest.
      clock.advance(random.pick([0.001, 0.001, 0.05, 2]));
      const recent = touched.slice(-3).filter((id) => toggl.entries.has(id));
      const entry = toggl.entries.get(
        random.pick(recent.length > 0 && random.chance(0.5) ? recent : [...toggl.entries.keys()]),
      );
      const draft = random.pick(drafts);
      const kind = random.pick(['add', 'add', 'delete', 'delete', 'move', 'move', 'resize', 'rename', 'run']);
      if (!entry || kind === 'add') changed('created', toggl.add(draft));
      else if (kind === 'delete') changed('deleted', (toggl.remove(entry.id), entry));
      else if (kind === 'move') changed('updated', toggl.edit(entry.id, { start: draft.start }));
      else if (kind === 'rename') changed('updated', toggl.edit(entry.id, { description: draft.description! }));
      else changed('updated', toggl.edit(entry.id, { seconds: kind === 'run' ? null : draft.seconds! }));
      clock.advance(0.001);
    },

    /** Any event that is waiting. Some stay in the queue, to come again. */
    nextDelivery() {
      if (queue.length === 0) return undefined;
      const index = random.chance(0.6) ? queue.length - 1 : random.between(0, queue.length - 1);
      const { event, version } = queue[index]!;
      if (random.chance(0.7)) queue.splice(index, 1);
      version.heard = true;
      note(`event ${event.metadata.action} ${event.payload.id} of ${event.created_at}`);
      return signed(event, togglNow());
    },

    passTime(seconds: number) {
      note(`${seconds} s pass`);
      clock.advance(seconds);
    },

    jumpClock(seconds: number) {
      note(`our clock jumps by ${seconds} s`);
      latestTime();
      clock.advance(seconds);
      skewMs -= seconds * 1000;
      hasJumped = true;
      for (const { event } of queue) truth.blur(event.payload.id);
    },

    /** What spoils the next reply, if anything. Some faults last long enough to outlast the retries. */
    nextFault(rate: number): FakeReply | undefined {
      if (!burst?.left && random.chance(rate))
        burst = { reply: random.pick(REFUSALS), left: random.pick([1, 1, 2, 4]) };
      if (!burst?.left) return undefined;
      burst.left--;
      note(`fault ${JSON.stringify(burst.reply)}`);
      return burst.reply;
    },
  };
}
