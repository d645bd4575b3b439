import type { Signal } from './signals.js';

/** Plain and positive, since weights that are fitted to some teams do badly on others. */
export const WEIGHTS = {
  title: 3,
  linked: 2,
  own: 1,
  share: 1,
  new: 1,
  project: 1,
  mentioned: 1,
  team: 0.5,
  assigned: 0.5,
  beside: 0.5,
  next: 0.5,
};

/** Below this, nothing speaks for the work but chance. */
export const MIN_SCORE = 0.3;

export function add(scores: Float32Array, signal: Signal<unknown>, weight: number): void {
  for (const [position, { strength }] of signal) scores[position] = (scores[position] ?? 0) + weight * strength;
}

export function combine(scores: Float32Array, base: Float32Array, strengths: Float32Array, weight: number): void {
  for (let at = 0; at < scores.length; at++) scores[at] = (base[at] ?? 0) + weight * (strengths[at] ?? 0);
}

/** The positions of the highest scores, highest first. Of equal ones the earlier wins. */
export function best(scores: Float32Array, count: number): number[] {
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
