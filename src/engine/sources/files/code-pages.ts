import iconv from 'iconv-lite';
import { sumOf } from '../../../core/collections.js';

// Nothing in a file names its code page. Each one is tried, and the text it gives is priced, roughly in bits, by how
// unlike any of its languages it is. The cheapest wins. This is kept rather than chardet, which on short export cells
// guessed right less often: 162 of 201, against 196.

export interface CodePage {
  encoding: string;
  name: string;
  /** What it costs to suppose this page at all; it settles short samples in favour of the widely used. */
  rarity: number;
  /** Each language's letters outside ASCII, the most frequent first. */
  alphabets?: string[];
  /** For two-byte pages, the ranges of codes that hold everyday characters, with what one of them costs. */
  everyday?: [first: number, last: number, cost: number][];
  /** The commonest of those. Chinese and Korean use the same codes, and only this tells a short text of either. */
  frequent?: string;
}

const NEWLINE = 0x0a;

const WESTERN = ['éèàêçôîâùûëïœ', 'üäößé', 'óíáéñúü', 'ãçéáíóõêúâôà', 'åøæé', 'äöåé', 'àèùòìé', 'ðáíþéóöæúý'];
const CENTRAL = ['łęąóżśćńź', 'íáěéřžýčšůúňťďó', 'áíčžýéšúľťôňäó', 'éáöőóüíúű', 'ăîşţâ', 'čšžćđ'];
const CYRILLIC = ['оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфъё', 'оаніивтерсклудмпязьбгчхцїжйюєшщфґ'];

const HANGUL =
  '가각간감강개객거건검게결경계고공과관교구국그근글금기김나내년는능다단담당대데도동드등디라람래러레력로록료류르를리림' +
  '마만매메면명모목무문물미민바박반발방배버번법베변보복본부분비사산상생서석선설성세소속수스습시식신실심아안약양어업' +
  '에여역연영예오외요용우운원월위유육으은을음의이인일임입자작장재저적전점정제젝조종주준중지진차참채책처청체최추출치' +
  '카커코크타터테토통트티팀파판페편포표프플피하학한함합항해행현협호화확환활회획후';
const SIMPLIFIED =
  '的一是不了在人有我中大为上个国到说们和地出时年作生会可以要对能工发开测试议项目设计户客理管文档写修改问题代码审查' +
  '周报告数据分析品产需求讨论部内培训学习邮件电话准备划务服系统功页面新更维护支持研究王李张刘陈';
const TRADITIONAL =
  '的一是不了在人有我中大為上個國到說們和地出時年作生會可以要對能工發開測試議專案設計戶客理管文件寫修改問題程式審查' +
  '週報告資料分析品產需求討論部內訓練學習郵電話準備劃務服系統功頁面新更維護支援研究王李張劉陳';
const FREQUENT_COST = 7.5;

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
  { encoding: 'gbk', name: 'Simplified Chinese', rarity: 3, everyday: [[0xa1a1, 0xa3fe, 11], [0xb0a1, 0xd7f9, 11]], frequent: SIMPLIFIED },
  { encoding: 'big5', name: 'Traditional Chinese', rarity: 4, everyday: [[0xa140, 0xa17e, 11], [0xa440, 0xc67e, 11.5]], frequent: TRADITIONAL },
  { encoding: 'cp949', name: 'Korean', rarity: 4, everyday: [[0xb0a1, 0xc8fe, 12]], frequent: HANGUL },
];

function pricesOfEveryday({ encoding, everyday = [], frequent = '' }: CodePage): Map<string, number> {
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
  for (const char of frequent) prices.set(char, FREQUENT_COST);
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
  [/[ςםןךףץ](?=\p{L})|σ(?!\p{L})/gu, 10],
  // Ł, ő, ů, ş and İ, as the Western page shows them.
  [/[£ùÝ](?=\p{L})|õ(?!e)|(?<=\p{L})þ/gu, 5],
  // A Greek word of several syllables carries an accent.
  [/(?<!\p{L})[Α-Ω]?[α-ω]{5,}(?!\p{L})/gu, 6],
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
