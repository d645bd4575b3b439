import type { VNode } from 'preact';
import { formatClock } from '../../../core/durations.js';
import { formatHours } from '../../../core/format.js';
import { foldText, plural } from '../../../core/text.js';
import { nameOfUser } from '../../../engine/reports/shapes.js';
import { HiddenFields, Menu } from '../../../surfaces/web/controls.js';
import type { View } from '../../../surfaces/web/view.js';
import { describeDays, nameOfDescription } from '../wording.js';
import { handleOf, hrefAt, paramsAt, PATH } from './address.js';
import { Choices, Key } from './choices.js';
import type { Row } from './rows.js';

/** Offered until the team has names of its own. */
const USUAL_OVERHEAD = ['Meetings', 'Admin', 'Support'];
const NAMES_SHOWN = 8;

export interface Reviewer {
  view: View;
  mayAssign: boolean;
  mayAddRule: boolean;
  /** The time is all the reader's own. */
  isOwn: boolean;
  overheadNames: string[];
}

interface ItemProps {
  reviewer: Reviewer;
  row: Row;
  /** Its place in the list, where the focus goes once the row has left. */
  at: string;
}

function OverheadMenu({ reviewer: { view, mayAddRule, overheadNames }, row: { item }, at }: ItemProps): VNode {
  const known = [...new Set([item.last_overhead ?? [], overheadNames].flat())].slice(0, NAMES_SHOWN);
  const usual = USUAL_OVERHEAD.filter((name) => !known.some((other) => foldText(other) === foldText(name)));
  const names = [...known, ...usual].slice(0, Math.max(known.length, USUAL_OVERHEAD.length));
  return (
    <Menu label={['Overhead', <Key name="o" />]} shortcut="o">
      <form class="overhead" method="post" action={hrefAt(view, { at }, `${PATH}/assign`)}>
        <input type="hidden" name="entry_ids" value={item.entry_ids.join()} />
        {/* First, since Enter in the field presses a form's first button. */}
        <div class="inline">
          <input name="name" aria-label="Name of the overhead" placeholder="A new name" maxLength={100} />
          <button class="button">Save</button>
        </div>
        <div class="options">
          {names.map((name, index) => (
            <button name="overhead" value={name} data-first={index === 0 || undefined}>
              <span class="clip">{name}</span>
            </button>
          ))}
        </div>
        {mayAddRule && item.description.trim() && (
          <label class="field check">
            <input type="checkbox" name="always" value={item.description} />
            Always, for everyone, by a rule
          </label>
        )}
      </form>
    </Menu>
  );
}

function SearchMenu({ reviewer: { view }, row, at }: ItemProps): VNode {
  return (
    <Menu label={['Search', <Key name="/" />]} shortcut="/">
      <form class="inline" action={PATH}>
        <HiddenFields params={paramsAt(view, { at, find: row.id })} />
        <input
          type="search"
          name="q"
          value={row.search?.words}
          aria-label="Title, reference or URL"
          placeholder="Title, reference or URL"
          autocomplete="off"
          required
          data-first
        />
        <button class="button">Find</button>
      </form>
    </Menu>
  );
}

function SplitLink({ reviewer: { view }, row: { item, isPart }, at }: ItemProps): VNode | null {
  if (!isPart && item.entry_ids.length < 2) return null;
  return (
    <a class="button" href={hrefAt(view, { at, split: isPart ? undefined : handleOf(item) })} aria-keyshortcuts="s">
      {isPart ? 'Join' : 'Split'}
      <Key name="s" />
    </a>
  );
}

export function Item(props: ItemProps & { isCurrent: boolean }): VNode {
  const { reviewer, row, at } = props;
  const { view, mayAssign, isOwn } = reviewer;
  const { item, search } = row;
  const count = item.entry_ids.length;
  const facts = [
    !isOwn && nameOfUser(item.user),
    count > 1 ? describeDays(item) : `${describeDays(item)} ${item.start.slice(11, 16)}`,
    count > 1 && plural(count, 'entry', 'entries'),
    item.toggl_project,
  ];
  const choices = <Choices row={row} mayAssign={mayAssign} isOwn={isOwn} />;
  return (
    <li class={row.isPart ? 'card part' : 'card'} tabIndex={-1} autofocus={props.isCurrent} data-row={row.id}>
      <header>
        <h2 class="clamp" title={item.description}>
          {nameOfDescription(item.description)}
        </h2>
        <span class="number" title={formatClock(item.duration_seconds)}>
          {formatHours(item.duration_seconds)} h
        </span>
        <p class="hint">{facts.filter(Boolean).join(' · ')}</p>
      </header>
      {mayAssign ? (
        <form class="suggested" method="post" action={hrefAt(view, { at }, `${PATH}/assign`)}>
          <input type="hidden" name="entry_ids" value={item.entry_ids.join()} />
          {search && (
            <p class="hint">
              Results for “{search.words}” · <a href={hrefAt(view, { at })}>Back to the suggestions</a>
            </p>
          )}
          {choices}
        </form>
      ) : (
        <div class="suggested">{choices}</div>
      )}
      {mayAssign && (
        <div class="row actions">
          <OverheadMenu {...props} />
          <SearchMenu {...props} />
          <SplitLink {...props} />
        </div>
      )}
    </li>
  );
}
