import type { Range } from '../../core/days.js';
import { compareText, foldTitle } from '../../core/text.js';
import { knownTitles } from '../../store/candidates.js';
import type { Database } from '../../store/database.js';

/** The share of words that two texts must have in common, as a Dice coefficient. */
const MIN_LIKENESS = 0.5;
const MAX_SUGGESTIONS = 3;

export interface Suggestion {
  key: string;
  title: string;
}

const wordsOf = (text: string): Set<string> => new Set(foldTitle(text).match(/[\p{L}\p{N}]{2,}/gu));

/** Finds known work whose title resembles a text: closest first, then open before finished. Nothing is linked by it. */
export function suggester(db: Database, range?: Range): (text: string) => Suggestion[] {
  let titles: (Suggestion & { done: number; words: Set<string> })[] | undefined;
  return (text) => {
    titles ??= knownTitles(db, range).map((known) => ({ ...known, words: wordsOf(known.title) }));
    const asked = [...wordsOf(text)];
    return titles
      .flatMap((known) => {
        const likeness = (2 * asked.filter((word) => known.words.has(word)).length) / (asked.length + known.words.size);
        return likeness >= MIN_LIKENESS ? { ...known, likeness } : [];
      })
      .sort((a, b) => b.likeness - a.likeness || a.done - b.done || compareText(a.key, b.key))
      .slice(0, MAX_SUGGESTIONS)
      .map(({ key, title }) => ({ key, title }));
  };
}
