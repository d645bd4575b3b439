import { distance } from 'fastest-levenshtein';
import { compareText, foldText, oneLine, truncate } from './text.js';

// People and assistants ask by name: in part, without accents, and now and then misspelt.

const MAX_LISTED = 10;
const MAX_SUGGESTIONS = 3;
/** The share of a name's letters that may be wrong. */
const MAX_MISTAKES = 0.34;
/** Letters that Unicode does not take apart into a base and an accent. */
const STROKED: Record<string, string> = { ø: 'o', ł: 'l', đ: 'd', ð: 'd', ħ: 'h', æ: 'ae', œ: 'oe' };

export function foldAccents(text: string): string {
  return foldText(text)
    .normalize('NFD')
    .replace(/[\u0300-\u036F]/g, '')
    .replace(/[øłđðħæœ]/g, (letter) => STROKED[letter] ?? letter)
    .normalize('NFC');
}

export const wordsIn = (text: string): string[] => foldAccents(text).match(/[\p{L}\p{N}\p{M}]+/gu) ?? [];

/** The items that fit best: by a whole name, else by whole words, else by a word's start, else by any part. */
export function fitting<T>(asked: string, items: readonly T[], namesOf: (item: T) => (string | null)[]): T[] {
  const [whole, words] = [foldAccents(asked), wordsIn(asked).join(' ')];
  const named = items.map((item) => ({
    item,
    names: namesOf(item).flatMap((name) =>
      name ? { whole: foldAccents(name), words: ` ${wordsIn(name).join(' ')} ` } : [],
    ),
  }));
  const tests: ((name: { whole: string; words: string }) => boolean)[] = [
    (name) => name.whole === whole,
    ...(words ? [` ${words} `, ` ${words}`, words] : []).map(
      (part) => (name: { words: string }) => name.words.includes(part),
    ),
  ];
  for (const test of tests) {
    const found = named.filter(({ names }) => names.some(test));
    if (found.length > 0) return found.map(({ item }) => item);
  }
  return [];
}

/** The fewest edits that make `asked` into the name, or into a run of its words. */
function mistakesIn(asked: string[], name: string): number {
  const words = wordsIn(name);
  const runs = words.map((_, from) => words.slice(from, from + asked.length));
  return Math.min(...[words, ...runs].map((run) => distance(asked.join(' '), run.join(' '))));
}

/** What a misspelt name most likely means, closest first. */
export function nearest<T>(asked: string, items: readonly T[], nameOf: (item: T) => string): T[] {
  const words = wordsIn(truncate(asked, 200));
  // Two letters in the wrong order are two edits.
  const allowed = Math.max(words.join('').length > 3 ? 2 : 1, Math.floor(words.join(' ').length * MAX_MISTAKES));
  const scored = items.map((item) => ({ item, mistakes: mistakesIn(words, nameOf(item)) }));
  const fewest = scored.reduce((least, { mistakes }) => Math.min(least, mistakes), allowed);
  return scored
    .filter(({ mistakes }) => mistakes <= fewest)
    .map(({ item }) => item)
    .sort((a, b) => compareText(nameOf(a), nameOf(b)))
    .slice(0, MAX_SUGGESTIONS);
}

export const quoted = (text: string): string => JSON.stringify(truncate(oneLine(text), 80));

/** The first few, and how many more there are. */
export function listed(texts: readonly string[]): string {
  const more = texts.length > MAX_LISTED ? ` and ${texts.length - MAX_LISTED} more` : '';
  return texts.slice(0, MAX_LISTED).join(', ') + more;
}

/** A sentence for a name that is not among `names`: what it may mean, or else what there is. */
export function advice(asked: string, names: readonly string[]): string {
  const parts = fitting(asked, names, (name) => [name]);
  const likely = parts.length > 0 ? parts : nearest(asked, names, (name) => name);
  if (likely.length > 0) return `Did you mean ${listed(likely.map(quoted))}?`;
  return names.length > 0 ? `The known ones are ${listed(names.map(quoted))}.` : 'None is known.';
}
