import { LRUCache } from 'lru-cache';
import { sumOf } from '../../../core/collections.js';
import { wordsIn } from '../../../core/names.js';
import { foldTitle } from '../../../core/text.js';

/** Words, and their letter trigrams, which match across endings, compounds and typing mistakes in any language. */
function splitTerms(text: string): string[] {
  const terms = new Set<string>();
  for (const word of wordsIn(foldTitle(text))) {
    const padded = ` ${word} `;
    terms.add(`=${word}`);
    for (let at = 3; at <= padded.length; at++) terms.add(padded.slice(at - 3, at));
  }
  return [...terms];
}

// A description is looked up in several indexes, and again after each assignment.
const known = new LRUCache<string, string[]>({
  maxSize: 200_000,
  sizeCalculation: ({ length }) => length + 1,
  memoMethod: splitTerms,
});
const termsOf = (text: string): string[] => known.memo(text);

function addAt(sums: Float32Array, indexes: readonly number[], weight: number): void {
  for (const index of indexes) sums[index] = (sums[index] ?? 0) + weight;
}

function normalize(sums: Float32Array, scales: Float32Array, length: number): Float32Array {
  for (let index = 0; index < sums.length; index++) sums[index] = ((sums[index] ?? 0) * (scales[index] ?? 0)) / length;
  return sums;
}

/** Common terms tell little, and their lists are what makes a search of many texts slow. */
const MAX_VISITS = 2000;

export interface TextIndex {
  /** How much each of the indexed texts resembles another, from 0 to 1. `into` is overwritten and returned. */
  likeness: (text: string, into?: Float32Array) => Float32Array;
  /** The same for those that share its rarer terms, and by those terms alone. It is quick however many texts there are. */
  near: (text: string, take: (index: number, likeness: number) => void) => void;
}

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
  const squaredWeight = ({ length }: number[]): number => Math.log(1 + texts.length / Math.max(1, length)) ** 2;
  function spread(lists: Iterable<number[]>, sums: Float32Array): Float32Array {
    for (const list of lists) addAt(sums, list, squaredWeight(list));
    return sums;
  }
  const zeros = (): Float32Array => new Float32Array(texts.length);
  const scales = spread(postings.values(), zeros()).map((squares) => (squares > 0 ? 1 / Math.sqrt(squares) : 0));
  const listsFor = (text: string): number[][] => termsOf(text).map((term) => postings.get(term) ?? []);
  const lengthOf = (lists: number[][]): number => Math.sqrt(sumOf(lists, squaredWeight)) || 1;
  const scratch = zeros();

  return {
    likeness(text, into) {
      const lists = listsFor(text);
      return normalize(spread(lists, into?.fill(0) ?? zeros()), scales, lengthOf(lists));
    },
    near(text, take) {
      const lists = listsFor(text).sort((a, b) => a.length - b.length);
      let visits = 0;
      const [rare, length] = [lists.filter((list) => (visits += list.length) <= MAX_VISITS), lengthOf(lists)];
      spread(rare, scratch);
      for (const list of rare) {
        for (const index of list) {
          const sum = scratch[index] ?? 0;
          scratch[index] = 0;
          if (sum > 0) take(index, (sum * (scales[index] ?? 0)) / length);
        }
      }
    },
  };
}
