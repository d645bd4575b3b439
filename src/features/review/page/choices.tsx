import type { ComponentChildren, VNode } from 'preact';
import { nameOfUser } from '../../../engine/reports/shapes.js';
import type { ReviewItem, Work } from '../shapes.js';
import { reasonAbout, referenceOfWork } from '../wording.js';
import type { Row } from './rows.js';

/** Where a suggestion is far enough ahead of its rivals to be offered in bulk. A person still looks it over. */
export const CONFIDENT = 0.8;
const POSSIBLE = 0.4;
/** The strongest come first, and more than these are not read. */
const REASONS = 2;

/** Shown only where the script is there to act on it. */
export const Key = ({ name }: { name: string }): VNode => <kbd aria-hidden="true">{name}</kbd>;

/** In words, since a figure would be read as a probability. */
function Strength({ confidence }: { confidence: number }): VNode {
  if (confidence >= CONFIDENT) return <span class="badge good">Confident</span>;
  return confidence >= POSSIBLE ? <span class="badge">Possible</span> : <span class="badge faint">A guess</span>;
}

export const placeOfWork = (work: Work): string => [referenceOfWork(work), work.within].filter(Boolean).join(' · ');

/** `isOwn` when the reader is the person whose time it is. */
export function describeReasons({ user }: ReviewItem, reasons: string[], isOwn: boolean): string {
  const text = reasons
    .slice(0, REASONS)
    .map((reason) => (isOwn ? reason : reasonAbout(nameOfUser(user), reason)))
    .join('; ');
  return text.charAt(0).toUpperCase() + text.slice(1);
}

interface Choice {
  key: string;
  name: 'entity' | 'overhead';
  value: string;
  title: string;
  note: string;
  why?: string;
  aside?: ComponentChildren;
}

function choicesOf({ item, search }: Row, isOwn: boolean): Choice[] {
  const ofWork = (work: Work): Omit<Choice, 'key'> => {
    return { name: 'entity', value: work.key, title: work.title, note: placeOfWork(work) };
  };
  const numbered = (choices: Omit<Choice, 'key'>[]): Choice[] =>
    choices.map((choice, index) => ({ ...choice, key: String(index + 1) }));
  if (search?.isReference)
    return numbered([{ name: 'entity', value: search.words, title: search.words, note: 'As you wrote it' }]);
  if (search) return numbered(search.found.map(ofWork));

  const suggested = numbered(
    item.suggestions.map(({ entity, confidence, reasons }) => ({
      ...ofWork(entity),
      why: describeReasons(item, reasons, isOwn),
      aside: <Strength confidence={confidence} />,
    })),
  );
  const name = item.last_overhead;
  if (name === null) return suggested;
  const why = 'This description was counted that way before';
  return [{ key: '0', name: 'overhead', value: name, title: name, note: 'Overhead', why }, ...suggested];
}

/** The buttons of a row's form. For someone who may not assign they are a plain list. */
export function Choices({ row, mayAssign, isOwn }: { row: Row; mayAssign: boolean; isOwn: boolean }): VNode {
  const choices = choicesOf(row, isOwn);
  if (choices.length === 0) return <p class="hint">{row.search ? 'No work fits that.' : 'There is no suggestion.'}</p>;
  return (
    <>
      {choices.map(({ key, name, value, title, note, why, aside }) => {
        const content = [
          <span class="what">
            <span class="clamp">
              <strong>{title}</strong> <span class="note">{note}</span>
            </span>
            {why && <span class="hint clamp">{why}</span>}
          </span>,
          aside,
        ];
        return mayAssign ? (
          <button class="choice" name={name} value={value} aria-keyshortcuts={key}>
            <Key name={key} />
            {content}
          </button>
        ) : (
          <div class="choice">{content}</div>
        );
      })}
    </>
  );
}
