import { LRUCache } from 'lru-cache';
import { DAY } from '../../../core/clock.js';
import { groupBy, sumOf } from '../../../core/collections.js';
import { dayAt, describeRange, type Range } from '../../../core/days.js';
import { formatDay } from '../../../core/format.js';
import { quoted } from '../../../core/names.js';
import { foldText, foldTitle } from '../../../core/text.js';
import { newnessWhileOpen, place, positionsBy } from './positions.js';
import {
  likenessToLinked,
  newness,
  nextInLine,
  projectFit,
  recency,
  teamRecency,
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
/**
 * Recent work, the project and the assignee speak alike for all that a person does that day, a stand-up too. So unless the
 * wording is at least this close to that of the best work, confidence is kept to a share of itself.
 */
const TELLING_LIKENESS = 0.6;
const CIRCUMSTANTIAL_SHARE = 0.7;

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
  /** Gives the score to beat from now on. Apart from the loop, where a closure would be allocated at every step. */
  function enter(position: number, score: number): number {
    const rank = top.findIndex((other) => score > (scores[other] ?? 0));
    top.splice(rank < 0 ? top.length : rank, 0, position);
    if (top.length > count) top.pop();
    return top.length === count ? (scores[top.at(-1) ?? 0] ?? MIN_SCORE) : MIN_SCORE;
  }
  let least = MIN_SCORE;
  for (let position = 0; position < scores.length; position++) {
    const score = scores[position] ?? 0;
    if (score > least) least = enter(position, score);
  }
  return top;
}

/**
 * Ranks the work of several indexes as one list. With `hidesPrivate`, a private task is suggested only if `worked` has it.
 */
export function createRanker(indexes: readonly IndexedWork[], time: readonly Worked[], hidesPrivate = false): Ranker {
  const work = ([] as Work[]).concat(...indexes.map(({ all }) => all));
  const offsets = indexes.map((_, at) => sumOf(indexes.slice(0, at), ({ all }) => all.length));
  const worked = place(time, indexes, offsets);
  const byPerson = groupBy(worked, ({ userId }) => userId);
  const byWork = groupBy(worked, ({ position }) => position);
  const daysOfWork = new Map(Array.from(byWork, ([at, own]) => [at, [...new Set(own.map(({ day }) => day))]]));
  const byAssignee = positionsBy(work, ({ assignees }) => assignees);
  const freshness = newnessWhileOpen(work, daysOfWork, hidesPrivate);
  const linkedTo = likenessToLinked(worked);
  const under = positionsBy(work, ({ within }) => within);
  const fitOf = memoize(({ id }) => String(id), projectFit(under, worked, byWork));
  const onDays = memoize(describeRange, (days: Range) => {
    const team = teamRecency(daysOfWork, days);
    const scores = freshness(days, WEIGHTS.new);
    add(scores, team, WEIGHTS.team);
    return { team, scores };
  });
  // Every question fills these anew. Allocating them each time would cost more than the ranking.
  const [titles, scores] = [new Float32Array(work.length), new Float32Array(work.length)];

  return ({ description, person, days, project }) => {
    const { team, scores: base } = onDays(days);
    for (const [at, { all, titleLikeness }] of indexes.entries())
      titleLikeness(description, titles.subarray(offsets[at], (offsets[at] ?? 0) + all.length));
    const [linked, own] = [linkedTo(description), recency(byPerson.get(person.id) ?? [], days)];
    const next = nextInLine(own, (position) => position >= work.length || byWork.has(position));
    const fit = project ? fitOf(project) : new Map<number, never>();
    const assigned: Signal = new Map(
      [person.email, person.name]
        .flatMap((who) => byAssignee.get(foldText(who ?? '')) ?? [])
        .map((position) => [position, { strength: 1, detail: undefined }]),
    );

    combine(scores, base, titles, WEIGHTS.title);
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
        [WEIGHTS.new * newness(one.opened, dayNumber(days.start), dayNumber(days.end)), 'it is new'],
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
    const [first = 0] = top;
    const likeness = Math.max(titles[first] ?? 0, linked.get(first)?.strength ?? 0);
    const share = likeness >= TELLING_LIKENESS ? 1 : CIRCUMSTANTIAL_SHARE;
    return top.slice(0, MAX_SUGGESTIONS).flatMap((position) => {
      const one = work[position];
      const confidence = Math.floor((100 * share * odds(scores[position])) / allOdds) / 100;
      return one ? { work: one, confidence: Math.max(0.01, confidence), reasons: reasonsFor(one, position) } : [];
    });
  };
}

function add(scores: Float32Array, signal: Signal<unknown>, weight: number): void {
  for (const [position, { strength }] of signal) scores[position] = (scores[position] ?? 0) + weight * strength;
}

function combine(scores: Float32Array, base: Float32Array, strengths: Float32Array, weight: number): void {
  for (let at = 0; at < scores.length; at++) scores[at] = (base[at] ?? 0) + weight * (strengths[at] ?? 0);
}
