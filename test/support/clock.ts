import { setImmediate } from 'node:timers/promises';

/** A Monday, so that `last-week` is 5 to 11 October. */
export const NOW = '2026-10-12T08:00:00Z';
export const WEEK = { start_date: '2026-10-05', end_date: '2026-10-11' };

export type TestClock = ReturnType<typeof testClock>;

/** Stands still until it is moved. A sleep moves it at once, and is noted in `sleeps`. */
export function testClock(start = NOW) {
  let time = Date.parse(start);
  const sleeps: number[] = [];
  return {
    sleeps,
    now: () => time,
    random: () => 0,
    advance: (seconds: number) => void (time += seconds * 1000),
    set: (to: string) => void (time = Date.parse(to)),
    async sleep(ms: number, signal?: AbortSignal) {
      sleeps.push(ms);
      time += ms;
      await setImmediate(undefined, { signal });
    },
  };
}
