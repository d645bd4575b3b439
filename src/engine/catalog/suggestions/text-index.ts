import { sumOf } from '../../../core/collections.js';
import { wordsIn } from '../../../core/names.js';
import { foldTitle } from '../../../core/text.js';

/** Words, and their letter trigrams, which match across endings, compounds and typing mistakes in any language. */
function termsOf(text: string): Set<string> {
  const terms = new Set<string>();
  for (const word of wordsIn(foldTitle(text))) {
    const letters = [' ', ...Array.from(word), ' '];
    terms.add(`=${word}`);
    for (let at = 2; at < letters.length; at++) terms.add(letters.slice(at - 2, at + 1).join(''));
  }
  return terms;
}

function addAt(sums: Float32Array, indexes: readonly number[], weight: number): void {
  for (const index of indexes) sums[index] = (sums[index] ?? 0) + weight;
}

function normalize(sums: Float32Array, scales: Float32Array, length: number): Float32Array {
  for (let index = 0; index < sums.length; index++) sums[index] = ((sums[index] ?? 0) * (scales[index] ?? 0)) / length;
  return sums;
}

/** How much each of the indexed texts resembles another, from 0 to 1. `into` is overwritten and returned. */
export type TextIndex = (text: string, into?: Float32Array) => Float32Array;

/** The cosine of TF-IDF vectors. The texts are short, so a term counts once however often it occurs. */
export function indexTexts(texts: readonly string[]): TextIndex {
  const postings = new Map<string, number[]>();
  for (const [index, text] of texts.entries()) {
    for (const term of termsOf(text)) {
      const list = postings.get(term);
      if (list) list.push(index);
      else postings.set(term, [index]);
    }
  }
  const squaredWeight = (count: number): number => Math.log(1 + texts.length / Math.max(1, count)) ** 2;
  function spread(lists: Iterable<number[]>, into?: Float32Array): Float32Array {
    const sums = into?.fill(0) ?? new Float32Array(texts.length);
    for (const list of lists) {
      const weight = squaredWeight(list.length);
      addAt(sums, list, weight);
    }
    return sums;
  }
  const scales = spread(postings.values()).map((squares) => (squares > 0 ? 1 / Math.sqrt(squares) : 0));

  return (text, into) => {
    const lists = Array.from(termsOf(text), (term) => postings.get(term) ?? []);
    const length = Math.sqrt(sumOf(lists, (list) => squaredWeight(list.length))) || 1;
    return normalize(spread(lists, into), scales, length);
  };
}
