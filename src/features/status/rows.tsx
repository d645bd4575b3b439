import type { VNode } from 'preact';
import type { Check } from '../../core/checks.js';
import type { Wording } from './wording.js';

export type Badge = [tone: '' | 'good' | 'warn' | 'bad', label: string];

const BADGES: Record<Check['status'], Badge> = {
  ok: ['good', 'OK'],
  warning: ['warn', 'Warning'],
  failed: ['bad', 'Failed'],
  skipped: ['', 'Skipped'],
};

export const capitalised = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1);

/** What a message puts between backticks is something to type. */
const withCode = (text: string): (VNode | string)[] =>
  text.split(/`([^`]+)`/).map((part, at) => (at % 2 === 1 ? <code>{part}</code> : part));

export function Row(props: { name: string; text: string; badge?: Badge; proposal?: string | undefined }): VNode {
  const { name, text, badge, proposal } = props;
  return (
    <li>
      <div>
        <p>{capitalised(name)}</p>
        <p class="hint">{withCode(text)}</p>
        {proposal && (
          <p class="hint">
            This seems to fit: <code>{proposal}</code>
          </p>
        )}
      </div>
      {badge && <span class={`badge ${badge[0]}`}>{badge[1]}</span>}
    </li>
  );
}

export function CheckList({ checks, words }: { checks: Check[]; words: Wording }): VNode {
  return (
    <ul class="items">
      {checks.map(({ name, status, message, proposal }) => (
        <Row name={name} text={words.say(message)} badge={BADGES[status]} proposal={proposal} />
      ))}
    </ul>
  );
}
