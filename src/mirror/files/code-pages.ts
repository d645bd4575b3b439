import iconv from 'iconv-lite';
import { sumOf } from '../../core/collections.js';

// Nothing in a file names its code page. Each one is tried, and the text it gives is priced, roughly in bits, by how
// unlike any of its languages it is. The cheapest wins.

export interface CodePage {
  encoding: string;
  name: string;
  /** What it costs to suppose this page at all; it settles short samples in favour of the widely used. */
  rarity: number;
  /** Each language's letters outside ASCII, the most frequent first. */
  alphabets?: string[];
  /** For two-byte pages, the ranges of codes that hold everyday characters, with what one of them costs. */
  everyday?: [first: number, last: number, cost: number][];
}

const NEWLINE = 0x0a;

const WESTERN = ['éèàêçôîâùûëïœ', 'üäößé', 'óíáéñúü', 'ãçéáíóõêúâôà', 'åøæé', 'äöåé', 'àèùòìé', 'ðáíþéóöæúý'];
const CENTRAL = ['łęąóżśćńź', 'íáěéřžýčšůúňťďó', 'áíčžýéšúľťôňäó', 'éáöőóüíúű', 'ăîşţâ', 'čšžćđ'];
const CYRILLIC = ['оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфъё', 'оаніивтерсклудмпязьбгчхцїжйюєшщфґ'];

const WINDOWS_1252: CodePage = { encoding: 'windows-1252', name: 'Western', rarity: 0, alphabets: WESTERN };

// prettier-ignore
const CODE_PAGES: CodePage[] = [
  WINDOWS_1252,
  { encoding: 'windows-1250', name: 'Central European', rarity: 3, alphabets: CENTRAL },
  { encoding: 'windows-1251', name: 'Cyrillic', rarity: 2, alphabets: CYRILLIC },
  { encoding: 'windows-1253', name: 'Greek', rarity: 5, alphabets: ['αοτιενρσκπμηυςλίάέόήγδωύχθφώβξζψ'] },
  { encoding: 'windows-1254', name: 'Turkish', rarity: 4, alphabets: ['ıüşçğöİâ'] },
  { encoding: 'windows-1255', name: 'Hebrew', rarity: 6, alphabets: ['יוהלארתבמשנעםדקחפסכגןטצזךףץ'] },
  { encoding: 'windows-1256', name: 'Arabic', rarity: 6, alphabets: ['اليمونرتبةعدسفهكقأحجشطصىخإضزذثغئءظآؤ'] },
  { encoding: 'windows-1257', name: 'Baltic', rarity: 6, alphabets: ['ėšųįžąūčę', 'āēīšūņļžķģč', 'äõüöšž'] },
  { encoding: 'macintosh', name: 'Mac Western', rarity: 6, alphabets: WESTERN },
  { encoding: 'shift_jis', name: 'Japanese', rarity: 3, everyday: [[0x8140, 0x829e, 9], [0x829f, 0x8396, 7], [0x889f, 0x9872, 11]] },
  { encoding: 'gbk', name: 'Simplified Chinese', rarity: 3, everyday: [[0xa1a1, 0xa3fe, 11], [0xb0a1, 0xd7f9, 11]] },
  { encoding: 'big5', name: 'Traditional Chinese', rarity: 4, everyday: [[0xa140, 0xa17e, 11], [0xa440, 0xc67e, 11.5]] },
  { encoding: 'cp949', name: 'Korean', rarity: 4, everyday: [[0xb0a1, 0xc8fe, 10]] },
];

function pricesOfEveryday({ encoding, everyday = [] }: CodePage): Map<string, number> {
  const prices = new Map<string, number>();
  for (const [first, last, cost] of everyday) {
    // Where a range's second bytes start at A1, the lower ones belong to a later extension of rare characters.
    const lowest = encoding === 'gbk' || encoding === 'cp949' ? 0xa1 : 0x40;
    const bytes: number[] = [];
    for (let code = first; code <= last; code++) if (code % 256 >= lowest) bytes.push(code >> 8, code % 256, NEWLINE);
    for (const char of iconv.decode(Buffer.from(bytes), encoding).split('\n')) {
      if (char.length === 1 && char !== '\uFFFD') prices.set(char, cost);
    }
  }
  return prices;
}

function pricesOfAlphabet(alphabet: string): Map<string, number> {
  const prices = new Map<string, number>();
  Array.from(alphabet).forEach((letter, rank) => {
    const cost = 2 + Math.log2(rank + 2);
    prices.set(letter.toUpperCase(), cost + 2).set(letter, cost);
  });
  return prices;
}

function priceOfOther(char: string): number {
  if (char < '\x80') return 4.5;
  if (/[€£–—‘’“”„…«»°·•§©®™×\u00A0]/.test(char)) return 8;
  return /[\p{C}\uFFFD]/u.test(char) ? 40 : 18;
}

/** Sequences that are rare inside a word of any language, and common where the page is the wrong one. */
const ODDITIES: [pattern: RegExp, cost: number][] = [
  [/[a-z](?=[\u0370-\u06FF])|[\u0370-\u06FF](?=[a-z])/gi, 12],
  [/[a-z](?=[\u3040-\uFFFC])|[\u3040-\uFFFC](?=[a-z])/gi, 5],
  [/\p{Ll}(?=\p{Lu})/gu, 8],
  [/[\u00C0-\u024F](?=[\u00C0-\u024F])/g, 3],
  [/\p{L}(?![’´\u00A0])[\u00A1-\u00BF\u2010-\u2122](?=\p{L})/gu, 8],
  [/[ςםןךףץ](?=\p{L})/gu, 10],
];

function costOf(page: CodePage, sample: Buffer): number {
  const text = iconv.decode(sample, page.encoding);
  const languages = page.alphabets?.map(pricesOfAlphabet) ?? [pricesOfEveryday(page)];
  const letters = languages.map((prices) => sumOf(text, (char) => prices.get(char) ?? priceOfOther(char)));
  const oddities = sumOf(ODDITIES, ([pattern, cost]) => cost * (text.match(pattern)?.length ?? 0));
  return page.rarity + Math.min(...letters) + oddities;
}

export function guessCodePage(sample: Buffer): CodePage {
  const costs = CODE_PAGES.map((page) => costOf(page, sample));
  return CODE_PAGES[costs.indexOf(Math.min(...costs))] ?? WINDOWS_1252;
}
