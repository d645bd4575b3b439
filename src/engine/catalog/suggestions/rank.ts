import { LRUCache } from 'lru-cache';
import { groupBy, sumOf } from '../../../core/collections.js';
import { describeRange, type Range } from '../../../core/days.js';
import { foldText } from '../../../core/text.js';
import { opennessOf, place, positionsBy } from './positions.js';
import { reasonsFor, type Weighed } from './reasons.js';
import { add, best, combine, WEIGHTS } from './scores.js';
import {
  likenessToLinked,
  projectFit,
  recency,
  shareOfTime,
  teamRecency,
  type Question,
  type Signal,
  type Worked,
} from './signals.js';
import { besideOwn, mentions, nextInLine, type Unlinked } from './untouched.js';
import type { IndexedWork, Work } from './work.js';

const MAX_SUGGESTIONS = 3;

/** Confidence sets the score against those of the other work, and against this one for work that is not known at all. */
const UNKNOWN_SCORE = 2;
const SCORE_SPREAD = 0.4;
const RIVALS = 10;
/**
 * Recent work, the project and the assignee speak alike for all that a person does that day, a stand-up too. So unless the
 * wording is at least this close to that of the best work, and no closer to a rival's title, confidence is kept to a share
 * of itself.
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

function suggestionsFrom(
  work: readonly Work[],
  scores: Float32Array,
  weighed: Weighed,
  question: Question,
): Suggestion[] {
  const top = best(scores, RIVALS);
  const odds = (score = 0): number => Math.exp((score - UNKNOWN_SCORE) / SCORE_SPREAD);
  const allOdds = 1 + sumOf(top, (position) => odds(scores[position]));
  const [first = 0] = top;
  const likeness = Math.max(weighed.titles[first] ?? 0, weighed.linked.get(first)?.strength ?? 0);
  const isTelling = likeness >= Math.max(TELLING_LIKENESS, ...top.map((position) => weighed.titles[position] ?? 0));
  const share = isTelling ? 1 : CIRCUMSTANTIAL_SHARE;
  return top.slice(0, MAX_SUGGESTIONS).flatMap((position) => {
    const one = work[position];
    const confidence = Math.max(0.01, Math.floor((100 * share * odds(scores[position])) / allOdds) / 100);
    return one ? { work: one, confidence, reasons: reasonsFor(work, position, weighed, question) } : [];
  });
}

/**
 * Ranks the candidates and the other work that has time as one list, given the descriptions that wait to be linked. With
 * `hidesPrivate`, a private task is suggested only if `time` has it.
 */
export function createRanker(
  indexes: readonly [candidates: IndexedWork, others: IndexedWork],
  time: readonly Worked[],
  hidesPrivate: boolean,
): (unlinked: readonly Unlinked[]) => Ranker {
  const [candidates, others] = indexes;
  const work = candidates.all.concat(others.all);
  const worked = place(time, indexes, [0, candidates.all.length]);
  const byPerson = groupBy(worked, ({ userId }) => userId);
  const byWork = groupBy(worked, ({ position }) => position);
  const daysOfWork = new Map(Array.from(byWork, ([at, own]) => [at, [...new Set(own.map(({ day }) => day))]]));
  const isUntouched = (position: number): boolean => !byWork.has(position);
  const byAssignee = positionsBy(work, ({ assignees }) => assignees);
  const openness = opennessOf(work, daysOfWork, hidesPrivate);
  const linkedTo = likenessToLinked(worked);
  const under = positionsBy(work, ({ within }) => within);
  const fitOf = memoize(({ id }) => String(id), projectFit(under, worked, byWork));
  const next = nextInLine(candidates.all, byWork.keys());
  // Every question fills these anew. Allocating them each time would cost more than the ranking.
  const [titles, scores] = [new Float32Array(work.length), new Float32Array(work.length)];

  return (unlinked) => {
    const mentionedOn = mentions(unlinked, candidates.titles, openness);
    const onDays = memoize(describeRange, (days: Range) => {
      const [team, mentioned] = [teamRecency(daysOfWork, days), mentionedOn(days)];
      const base = openness.newnessOn(days, WEIGHTS.new);
      add(base, next, WEIGHTS.next);
      add(base, team, WEIGHTS.team);
      // Both tell that the team is at this work, so only the stronger counts.
      for (const [position, { strength }] of mentioned) {
        const counted = WEIGHTS.team * (team.get(position)?.strength ?? 0);
        base[position] = (base[position] ?? 0) + Math.max(0, WEIGHTS.mentioned * strength - counted);
      }
      return { team, mentioned, base };
    });

    return (question) => {
      const { description, person, days } = question;
      const { team, mentioned, base } = onDays(days);
      candidates.titles.likeness(description, titles.subarray(0, candidates.all.length));
      others.titles.likeness(description, titles.subarray(candidates.all.length));
      const ownTime = byPerson.get(person.id) ?? [];
      const own = recency(ownTime, days);
      const assigned: Signal = new Map(
        [person.email, person.name]
          .flatMap((who) => byAssignee.get(foldText(who ?? '')) ?? [])
          .map((position) => [position, { strength: 1, detail: undefined }]),
      );
      const personal = {
        linked: linkedTo(description),
        own,
        share: shareOfTime(ownTime, days),
        beside: besideOwn(candidates.all, own, isUntouched),
        project: question.project ? fitOf(question.project) : new Map<number, never>(),
        assigned,
      };
      combine(scores, base, titles, WEIGHTS.title);
      for (const name of Object.keys(personal) as (keyof typeof personal)[]) add(scores, personal[name], WEIGHTS[name]);
      return suggestionsFrom(work, scores, { ...personal, titles, team, mentioned, next }, question);
    };
  };
}
