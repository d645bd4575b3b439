import { foldAccents, wordsIn } from '../../core/names.js';
import { suggesterFor, type Grounds } from '../../engine/catalog/suggestions/suggester.js';
import { indexTexts } from '../../engine/catalog/suggestions/text-index.js';
import type { Selection } from '../../engine/reports/sql/selection.js';
import type { Database } from '../../store/database.js';
import { toWork, type Work } from './shapes.js';

const MIN_LIKENESS = 0.25;

/** Work whose title or id has every word, or failing that resembles them. Open work comes first. */
export function findWork(
  db: Database,
  { grounds, search, limit }: { selection: Selection; grounds: Grounds; search: string; limit: number },
): Work[] {
  const all = suggesterFor(db, grounds).work();
  const words = wordsIn(search);
  const fits = all.filter(({ key, title, within }) => {
    const text = foldAccents([title, ...within].join(' '));
    return words.length > 0 && words.every((word) => text.includes(word) || key.endsWith(`/${word}`));
  });
  const pool = fits.length > 0 ? fits : all;
  const likeness = indexTexts(pool.map(({ title }) => title)).likeness(search);
  return pool
    .map((work, index) => ({ work, likeness: likeness[index] ?? 0 }))
    .filter((one) => fits.length > 0 || one.likeness >= MIN_LIKENESS)
    .sort((a, b) => Number(b.work.closed === Infinity) - Number(a.work.closed === Infinity) || b.likeness - a.likeness)
    .slice(0, limit)
    .map(({ work }) => toWork(work));
}
