import { DAY } from '../../../core/clock.js';
import { dayAt, type Range } from '../../../core/days.js';
import { formatDay } from '../../../core/format.js';
import { quoted } from '../../../core/names.js';
import { foldTitle } from '../../../core/text.js';
import { MIN_SCORE, WEIGHTS } from './scores.js';
import { newness, type Question, type Signal } from './signals.js';
import type { Mention } from './untouched.js';
import { dayNumber, type Work } from './work.js';

/** All that was weighed for one question. */
export interface Weighed {
  titles: Float32Array;
  linked: Signal<string>;
  own: Signal<number>;
  share: Signal;
  team: Signal<number>;
  mentioned: Signal<Mention>;
  project: Signal<string | null>;
  assigned: Signal;
  beside: Signal<number>;
  next: Signal<number>;
}

function when(day: number, { start, end }: Range): string {
  const isNear = day > dayNumber(end) - 7 && day < dayNumber(start) + 7;
  return `on ${formatDay(dayAt(day * DAY), isNear ? 'weekdayName' : 'short')}`;
}

/** Neighbours in a short list may have been added months apart. */
function order(opened: number, other: number): string {
  if (Math.abs(opened - other) <= 7) return 'around the same time as';
  return opened < other ? 'before' : 'after';
}

/** Why the work at a position was suggested: the strongest reason, and the others that carry weight. */
export function reasonsFor(work: readonly Work[], position: number, weighed: Weighed, question: Question): string[] {
  const { description, days, project } = question;
  const { title = '', opened = 0 } = work[position] ?? {};
  const titleAt = (other: number): string => quoted(work[other]?.title ?? '');
  const reasons: { score: number; text: string }[] = [];
  function give<Detail>(
    signal: Signal<Detail>,
    weight: number,
    say: (detail: Detail) => string | false,
    more = 0,
  ): void {
    const found = signal.get(position);
    const text = found && say(found.detail);
    if (text) reasons.push({ score: weight * found.strength + more, text });
  }

  reasons.push({ score: WEIGHTS.title * (weighed.titles[position] ?? 0), text: 'its title is similar' });
  give(
    weighed.linked,
    WEIGHTS.linked,
    (like) => foldTitle(like) !== foldTitle(title) && `${quoted(like)} was linked to it`,
  );
  const share = WEIGHTS.share * (weighed.share.get(position)?.strength ?? 0);
  give(weighed.own, WEIGHTS.own, (day) => `you worked on it ${when(day, days)}`, share);
  give(weighed.team, WEIGHTS.team, (day) => !weighed.own.has(position) && `the team worked on it ${when(day, days)}`);
  give(
    weighed.mentioned,
    WEIGHTS.mentioned,
    (other) =>
      other.description !== description &&
      `${quoted(other.description)} was tracked ${when(other.day, days)}, and is like its title`,
  );
  give(weighed.project, WEIGHTS.project, (within) =>
    within ? `it is part of ${quoted(within)}` : `time in ${quoted(project?.name ?? '')} went to it before`,
  );
  give(weighed.assigned, WEIGHTS.assigned, () => 'it is assigned to you');
  reasons.push({ score: WEIGHTS.new * newness(opened, dayNumber(days.start), dayNumber(days.end)), text: 'it is new' });
  give(
    weighed.beside,
    WEIGHTS.beside,
    (other) => `it was added ${order(opened, work[other]?.opened ?? 0)} ${titleAt(other)}, which you worked on`,
  );
  give(
    weighed.next,
    WEIGHTS.next,
    (other) =>
      !weighed.beside.has(position) && `it was added on the same day as ${titleAt(other)}, which has been started`,
  );

  reasons.sort((a, b) => b.score - a.score);
  return reasons.filter(({ score }, at) => at === 0 || score >= MIN_SCORE).map(({ text }) => text);
}
