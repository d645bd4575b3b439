import { DAY } from '../../../core/clock.js';
import type { Day } from '../../../core/days.js';
import type { CandidateContext } from '../../../core/planning.js';
import { compareText, foldText } from '../../../core/text.js';
import { indexTexts, type TextIndex } from './text-index.js';

/** Something that may be suggested. */
export interface Work {
  key: string;
  title: string;
  /** Days are counted from 1970 here, and an end that is not known is infinite. */
  opened: number;
  closed: number;
  /** Its project, and its ancestors' titles from the nearest. */
  within: string[];
  /** Their emails and names, folded. */
  assignees: string[];
  isPrivate: boolean;
}

export interface IndexedWork {
  /** In the order in which it was written down. */
  all: Work[];
  positions: Map<string, number>;
  titles: TextIndex;
}

/** Work as the store has it, before its ancestors have been followed. */
export interface StoredWork {
  key: string;
  title: string;
  openedDay: Day | null;
  closedDay: Day | null;
  context: CandidateContext;
}

export const dayNumber = (day: Day): number => Date.parse(day) / DAY;

/** `others` may be ancestors, but are not suggested. */
export function indexWork(stored: readonly StoredWork[], others: readonly StoredWork[] = []): IndexedWork {
  const byKey = new Map([...others, ...stored].map((work) => [work.key, work]));
  function ancestorsOf({ context }: StoredWork): string[] {
    const titles = new Map<string, string>();
    for (let { parent } = context; parent && !titles.has(parent.key); parent = byKey.get(parent.key)?.context.parent) {
      titles.set(parent.key, byKey.get(parent.key)?.title ?? parent.title ?? '');
    }
    return [...titles.values()];
  }
  const all = stored.map((work): Work => {
    const { key, title, openedDay, closedDay, context } = work;
    return {
      key,
      title,
      opened: openedDay === null ? -Infinity : dayNumber(openedDay),
      closed: closedDay === null ? Infinity : dayNumber(closedDay),
      within: [...ancestorsOf(work), context.project ?? ''].filter(Boolean),
      assignees: (context.assignees ?? []).flatMap(({ name, email }) => [email ?? [], name ?? []].flat().map(foldText)),
      isPrivate: context.isPrivate ?? false,
    };
  });
  // Of two keys in one database, the shorter has the lower id.
  all.sort((a, b) =>
    a.opened === b.opened ? a.key.length - b.key.length || compareText(a.key, b.key) : a.opened - b.opened,
  );
  return {
    all,
    positions: new Map(all.map(({ key }, index) => [key, index])),
    titles: indexTexts(all.map(({ title }) => title)),
  };
}
