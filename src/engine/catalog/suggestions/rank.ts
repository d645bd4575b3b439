import { LRUCache } from 'lru-cache';
import { DAY } from '../../../core/clock.js';
import { groupBy, sumOf } from '../../../core/collections.js';
import { dayAt, describeRange, type Range } from '../../../core/days.js';
import { formatDay } from '../../../core/format.js';
import { quoted } from '../../../core/names.js';
import { foldText, foldTitle } from '../../../core/text.js';
import { DAYS_AFTER_CLOSING, DAYS_BEFORE_OPENING } from '../matching.js';
import {
  likenessToLinked,
  newness,
  nextInLine,
  projectFit,
  recency,
  type Placed,
  type Question,
  type Signal,
  type Worked,
} from './signals.js';
import { dayNumber, type IndexedWork, type Work } from './work.js';

const MAX_SUGGESTIONS = 3;

/** Plain and positive, since weights that are fitted to some teams do badly on others. */
const WEIGHTS = { title: 3, linked: 2, own: 1, team: 0.5, project: 1, assigned: 0.5, new: 1, next: 0.5 };

/** Below this, nothing speaks for the work but chance. */
const MIN_SCORE = 0.3;
/** Confidence sets the score against those of the other work, and against this one for work that is not known at all. */
const UNKNOWN_SCORE = 2;
const SCORE_SPREAD = 0.4;
const RIVALS = 10;

export interface Suggestion {
  work: Work;
  /** From 0 to 1. It orders and compares, and is no measured probability. */
  confidence: number;
  reasons: string[];
}

export type Ranker = (question: Question) => Suggestion[];

function memoize<Input, Output>(
  keyOf: (input: Input) => string,
  make: (input: Input) => Output,
): (input: Input) => Output {
  const kept = new LRUCache<string, { value: Output }>({ max: 200 });
  return (input) => {
    const entry = kept.get(keyOf(input)) ?? { value: make(input) };
    kept.set(keyOf(input), entry);
    return entry.value;
  };
}

function when(day: number, { start, end }: Range): string {
  const isNear = day > dayNumber(end) - 7 && day < dayNumber(start) + 7;
  return `on ${formatDay(dayAt(day * DAY), isNear ? 'weekdayName' : 'short')}`;
}

/** The positions of the highest scores, highest first. Of equal ones the earlier wins. */
function best(scores: Float32Array, count: number): number[] {
  const top: number[] = [];
  let least = MIN_SCORE;
  for (let position = 0; position < scores.length; position++) {
    const score = scores[position] ?? 0;
    if (score <= least) continue;
    const place = top.findIndex((other) => score > (scores[other] ?? 0));
    top.splice(place < 0 ? top.length : place, 0, position);
    if (top.length > count) top.pop();
    if (top.length === count) least = scores[top.at(-1) ?? 0] ?? least;
  }
  return top;
}

/**
 * Ranks the work of several indexes as one list. With `hidesPrivate`, a private task is suggested only if `worked` has it.
 */
export function createRanker(indexes: readonly IndexedWork[], time: readonly Worked[], hidesPrivate = false): Ranker {
  const work = indexes.flatMap(({ all }) => all);
  const offsets = indexes.map((_, at) => sumOf(indexes.slice(0, at), ({ all }) => all.length));
  const worked = time.flatMap((one): Placed | [] => {
    const at = indexes.findIndex(({ positions }) => positions.has(one.key));
    const position = (offsets[at] ?? 0) + (indexes[at]?.positions.get(one.key) ?? 0);
    return at < 0 ? [] : { ...one, position, day: dayNumber(one.day) };
  });
  const byPerson = groupBy(worked, ({ userId }) => userId);
  const byWork = groupBy(worked, ({ position }) => position);
  const byAssignee = groupBy(
    work.flatMap(({ assignees }, position) => assignees.map((who) => ({ who, position }))),
    ({ who }) => who,
  );
  // Work is open for as long as people track time on it, whatever its state says.
  const spans = work.map((one, position) => {
    const { opened, closed, isPrivate } = one;
    const days = (byWork.get(position) ?? []).map(({ day }) => day);
    if (hidesPrivate && isPrivate && days.length === 0) return { one, from: Infinity, to: Infinity };
    return {
      one,
      from: Math.min(opened, ...days) - DAYS_BEFORE_OPENING,
      to: Math.max(closed, ...days) + DAYS_AFTER_CLOSING,
    };
  });
  const linkedTo = likenessToLinked(worked);
  const fitOf = memoize(({ id }) => String(id), projectFit(work, worked));

  const onDays = memoize(describeRange, (days: Range) => {
    const [first, last] = [dayNumber(days.start), dayNumber(days.end)];
    const team = recency(worked, days);
    const scores = Float32Array.from(spans, ({ one, from, to }) =>
      from > last || to < first ? -Infinity : WEIGHTS.new * newness(one, first, last),
    );
    add(scores, team, WEIGHTS.team);
    return { team, scores };
  });

  return ({ description, person, days, project }) => {
    const { team, scores: base } = onDays(days);
    const titles = new Float32Array(work.length);
    for (const [at, index] of indexes.entries()) titles.set(index.titleLikeness(description), offsets[at]);
    const [linked, own] = [linkedTo(description), recency(byPerson.get(person.id) ?? [], days)];
    const next = nextInLine(own, (position) => position >= work.length || byWork.has(position));
    const fit = project ? fitOf(project) : new Map<number, never>();
    const assigned: Signal = new Map(
      [person.email, person.name]
        .flatMap((who) => byAssignee.get(foldText(who ?? '')) ?? [])
        .map(({ position }) => [position, { strength: 1, detail: undefined }]),
    );

    const scores = base.slice();
    for (let at = 0; at < scores.length; at++) scores[at] = (scores[at] ?? 0) + WEIGHTS.title * (titles[at] ?? 0);
    add(scores, linked, WEIGHTS.linked);
    add(scores, own, WEIGHTS.own);
    add(scores, next, WEIGHTS.next);
    add(scores, fit, WEIGHTS.project);
    add(scores, assigned, WEIGHTS.assigned);

    function reasonsFor(one: Work, position: number): string[] {
      const [like, mine, theirs, within] = [
        linked.get(position),
        own.get(position),
        team.get(position),
        fit.get(position),
      ];
      const beside = next.get(position);
      const reasons: [score: number, text: string | false | undefined][] = [
        [WEIGHTS.title * (titles[position] ?? 0), 'its title is similar'],
        [
          WEIGHTS.linked * (like?.strength ?? 0),
          like && foldTitle(like.detail) !== foldTitle(one.title) && `${quoted(like.detail)} was linked to it`,
        ],
        [WEIGHTS.own * (mine?.strength ?? 0), mine && `you worked on it ${when(mine.detail, days)}`],
        [
          WEIGHTS.team * (theirs?.strength ?? 0),
          theirs && !mine && `the team worked on it ${when(theirs.detail, days)}`,
        ],
        [
          WEIGHTS.project * (within?.strength ?? 0),
          within &&
            (within.detail
              ? `it is part of ${quoted(within.detail)}`
              : `time in ${quoted(project?.name ?? '')} went to it before`),
        ],
        [assigned.has(position) ? WEIGHTS.assigned : 0, 'it is assigned to you'],
        [WEIGHTS.new * newness(one, dayNumber(days.start), dayNumber(days.end)), 'it is new'],
        [
          WEIGHTS.next * (beside?.strength ?? 0),
          beside &&
            `it was added around the same time as ${quoted(work[beside.detail]?.title ?? '')}, which you worked on`,
        ],
      ];
      const sorted = reasons.filter(([, text]) => text).sort(([a], [b]) => b - a);
      return sorted.filter(([score], at) => at === 0 || score >= MIN_SCORE).map(([, text]) => String(text));
    }

    const top = best(scores, RIVALS);
    const odds = (score = 0): number => Math.exp((score - UNKNOWN_SCORE) / SCORE_SPREAD);
    const allOdds = 1 + sumOf(top, (position) => odds(scores[position]));
    return top.slice(0, MAX_SUGGESTIONS).flatMap((position) => {
      const one = work[position];
      const confidence = Math.floor((100 * odds(scores[position])) / allOdds) / 100;
      return one ? { work: one, confidence: Math.max(0.01, confidence), reasons: reasonsFor(one, position) } : [];
    });
  };
}

function add(scores: Float32Array, signal: Signal<unknown>, weight: number): void {
  for (const [position, { strength }] of signal) scores[position] = (scores[position] ?? 0) + weight * strength;
}
