import { addDays } from '../../src/core/days.js';
import { UNKNOWN_PERSON } from '../../src/core/entries.js';
import type { Random } from '../../src/engine/sources/demo/random.js';
import { startFibery } from '../fakes/fibery.js';
import type { FakeReply, FakeRequest } from '../fakes/http.js';
import { randomEntries, team, type FakeEntry, type NewEntry } from '../fakes/toggl-data.js';
import { entryEvent, signed, type FakeEvent } from '../fakes/toggl-webhooks.js';
import { startToggl } from '../fakes/toggl.js';
import { testClock } from '../support/clock.js';
import { createTruth, type Version } from './truth.js';

const TODAY = '2026-10-12';
const DELETED_USER = 901;
const TASKS = 4;

/** Replies that say nothing of their cause. One of them must never be taken as final. */
export const BARE_REFUSALS: FakeReply[] = [
  { status: 402 },
  { status: 400, text: '<html><body>Bad Request</body></html>' },
];

const REFUSALS: FakeReply[] = [
  { status: 429 },
  { status: 429, headers: { 'retry-after': 3 } },
  { status: 402, text: 'You have hit your hourly limit for API calls. Your quota will reset in 40 seconds.' },
  { status: 500 },
  { status: 502, text: '<html>Bad gateway</html>' },
  { text: '[{"user_id":' },
  { fault: 'cut' },
  { fault: 'drop' },
  ...BARE_REFUSALS,
];

/** Gathers the time on a few Fibery tasks, and makes sure that no bare id means one of them. */
const onFewTasks = (description: string) =>
  description.replace(/#(\d+)(?!\w)/, (_, id: string) =>
    /\[task\]/i.test(description) ? `#${(Number(id) % TASKS) + 1}` : `#${Number(id) + 100}`,
  );

export type World = Awaited<ReturnType<typeof startWorld>>;

/** Everything outside hourbridge: Toggl, the people who edit it, its queue of events, Fibery, and time. */
export async function startWorld(random: Random, days: number, note: (line: string) => void) {
  const clock = testClock();
  // Toggl's clock runs on steadily, whatever ours does.
  let skewMs = random.pick([0, 0, -90_000, 90_000]);
  let latest = -Infinity;
  /** By how much our clock is set wrong, beyond its small jumps. */
  let errorMs = 0;
  const latestTime = () => (latest = Math.max(latest, clock.now() - errorMs));
  const togglNow = () => clock.now() - errorMs + skewMs;

  // The last two are not in the member list, so hourbridge never learns their zones.
  const users = [
    ...team(),
    { id: 900, name: 'Gone Example', email: null, timezone: 'Pacific/Kiritimati', removed: true },
    { id: DELETED_USER, name: 'Deleted Example', email: null, timezone: 'UTC', deleted: true },
  ];
  const toggl = await startToggl({
    users,
    now: togglNow,
    maxPageSize: random.pick([random.between(5, 10), random.between(5, 20)]),
    quota: random.pick([30, 600]),
    quotaWindowSeconds: 300,
    enrich: random.chance(0.9),
    dayOf: random.pick(['author', 'author', 'author', 'viewer'] as const),
    ordersByChange: random.chance(0.85),
    totals: random.chance(0.85)
      ? random.pick(['exact', 'exact', 'drifting'] as const)
      : random.pick(['weekly', 'missing', 'paid'] as const),
    newRoles: random.chance(0.5),
  });
  const fibery = await startFibery({ now: togglNow });
  const tasks = Array.from({ length: TASKS }, (_, index) => fibery.add('Scrum/Task', { title: `Item ${index + 1}` }));
  const truth = createTruth(toggl.dayOf, ({ userId }) => (userId === DELETED_USER ? UNKNOWN_PERSON.id : userId));
  const dates = { start_date: addDays(TODAY, 1 - days), end_date: TODAY };
  const drafts = Array.from(
    randomEntries(users, { from: dates.start_date, days, perDay: 3, seed: random.between(1, 1e6) }),
    (draft): NewEntry => ({
      ...draft,
      description: onFewTasks(draft.description!),
      // No probe can see that an entry of no seconds has been deleted.
      seconds: Math.max(1, draft.seconds!),
      lacksStop: random.chance(0.1),
    }),
  );
  /** Every name that each tag has had. A name starts with the tag's first. */
  const tagNames = toggl.tags.map(({ name }) => [{ name, endedBy: Infinity }]);
  const queue: { event: FakeEvent; version: Version }[] = [];
  const lossRate = random.pick([0, 0, 0.3, 0.9]);
  const touched: number[] = [];
  let hasJumped = false;
  let ordered: { reply: FakeReply; when: (request: FakeRequest) => boolean } | undefined;
  let burst: { reply: FakeReply; left: number } | undefined;

  const share = random.pick([40, 70, 70]) / drafts.length;
  for (const entry of toggl.addAll(drafts.filter(() => random.chance(share)))) truth.record(entry.id, entry, -Infinity);

  function changed(action: 'created' | 'updated' | 'deleted', entry: FakeEntry) {
    const version = truth.record(entry.id, toggl.entries.get(entry.id), latestTime());
    note(`${action} ${entry.id} at ${entry.at}: ${version.shown?.text ?? 'nothing'}`);
    touched.push(entry.id);
    // What an event says of an entry without a user is not known.
    if (random.chance(lossRate) || entry.userId === DELETED_USER) return;
    const event = entryEvent(action, entry, togglNow());
    event.payload.tags &&= toggl.tags.filter(({ id }) => entry.tagIds.includes(id)).map(({ name }) => name);
    queue.push({ event, version });
  }

  function noteJump() {
    hasJumped = true;
    for (const { event } of queue) truth.blur(event.payload.id);
  }

  return {
    clock,
    toggl,
    fibery,
    tasks,
    truth,
    tagNames,
    /** The days that entries are on. */
    dates,
    /** The latest that our clock has shown, other than while it was days off. */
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
      if (!entry || kind === 'add') changed('created', toggl.add({ ...draft, at: 'now' }));
      else if (kind === 'delete') changed('deleted', (toggl.remove(entry.id), entry));
      else if (kind === 'move') changed('updated', toggl.edit(entry.id, { start: draft.start }));
      else if (kind === 'rename') changed('updated', toggl.edit(entry.id, { description: draft.description! }));
      else changed('updated', toggl.edit(entry.id, { seconds: kind === 'run' ? null : draft.seconds! }));
      clock.advance(0.001);
    },

    move(id: number, start: string) {
      changed('updated', toggl.edit(id, { start }));
    },

    /** Deletes an entry and adds another in its place, so that no row shifts. */
    replace(id: number) {
      const entry = toggl.entries.get(id)!;
      toggl.remove(id);
      changed('deleted', entry);
      const start = new Date(entry.start * 1000).toISOString();
      changed('created', toggl.add({ user: entry.userId, start, seconds: random.between(1, 9000) }));
      clock.advance(0.001);
    },

    /** It changes no entry's `at`, and sends no event of an entry. */
    renameTag() {
      const index = random.between(0, tagNames.length - 1);
      const names = tagNames[index]!;
      const name = (toggl.tags[index]!.name = `${names[0]!.name} ${names.length}`);
      names.at(-1)!.endedBy = latestTime();
      names.push({ name, endedBy: Infinity });
      note(`a tag becomes ${name}`);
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
      noteJump();
    },

    /** Whichever clock is behind catches up. */
    alignClocks() {
      clock.advance(Math.max(0, skewMs) / 1000);
      skewMs = 0;
    },

    /** With 0, sets it right again. */
    missetClock(days: number) {
      note(`our clock is ${days} days off`);
      latestTime();
      clock.advance(days * 86_400 - errorMs / 1000);
      errorMs = days * 86_400_000;
      noteJump();
    },

    close: () => Promise.all([toggl.close(), fibery.close()]),

    /** Spoils one reply, or with no arguments none. Says whether an earlier order was still waiting. */
    refuseNext(reply?: FakeReply, when = (_request: FakeRequest) => true) {
      const wasWaiting = ordered !== undefined;
      ordered = reply && { reply, when };
      burst = undefined;
      return wasWaiting;
    },

    /** What spoils the next reply, if anything. Some faults last long enough to outlast the retries. */
    nextFault(request: FakeRequest, rate: number): FakeReply | undefined {
      if (ordered?.when(request)) [burst, ordered] = [{ reply: ordered.reply, left: 1 }, undefined];
      else if (rate === 0) burst = undefined;
      if (!burst?.left && random.chance(rate))
        burst = { reply: random.pick(REFUSALS), left: random.pick([1, 1, 2, 4]) };
      if (!burst?.left) return undefined;
      burst.left--;
      note(`fault ${JSON.stringify(burst.reply)}`);
      return burst.reply;
    },
  };
}
