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

export const wordsIn = (text: string): string[] => foldAccents(text).match(/[\p{L}\p{N}\p{M}]+[+#]*/gu) ?? [];

/** How closely a text fits a name, from the closest. */
const FITS = ['whole', 'words', 'start', 'part'] as const;
type Fit = (typeof FITS)[number];

/** An email fits whole or not at all, and a number is never the start of another. */
export function fitOf(asked: string, name: string): Fit | undefined {
  if (foldAccents(name) === foldAccents(asked)) return 'whole';
  const [part, words] = [wordsIn(asked).join(' '), ` ${wordsIn(name).join(' ')} `];
  if (part === '' || /^\S+@\S+$/.test(asked.trim())) return undefined;
  if (words.includes(` ${part} `)) return 'words';
  if (/\d$/.test(part)) return undefined;
  return words.includes(` ${part}`) ? 'start' : words.includes(part) ? 'part' : undefined;
}

/** The items that fit most closely, and no more loosely than `loosest`. */
export function fitting<T>(
  asked: string,
  items: readonly T[],
  namesOf: (item: T) => (string | null)[],
  loosest: Fit = 'start',
): T[] {
  const fits = items.map((item) => namesOf(item).map((name) => name && fitOf(asked, name)));
  const best = FITS.slice(0, FITS.indexOf(loosest) + 1).find((fit) => fits.some((own) => own.includes(fit)));
  return best ? items.filter((_, index) => fits[index]?.includes(best)) : [];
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
  const parts = fitting(asked, names, (name) => [name], 'part');
  const likely = parts.length > 0 ? parts : nearest(asked, names, (name) => name);
  if (likely.length > 0) return `Did you mean ${listed(likely.map(quoted))}?`;
  return names.length > 0 ? `The known ones are ${listed(names.map(quoted))}.` : 'None is known.';
}
